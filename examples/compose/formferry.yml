# The settings for docker-compose.yml. Mailpit catches every mail; put your own relay here to really send.
public-url: http://localhost:8080

mail:
  from: Formferry <forms@example.com>
  host: mailpit
  port: 1025
  security: none

files:
  folder: /var/lib/formferry/uploads

forms:
  contact:
    to: owner@example.com
    subject: Message from {{email}}
    hosted: true
    fields:
      name: string|max:100
      email: required|email
      message: required|string|max:5000
  upload:
    to: owner@example.com
    hosted: true
    fields:
      file: required|file|max:10240
