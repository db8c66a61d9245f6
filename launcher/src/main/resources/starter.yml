# Formferry reads this file again whenever you save it. "formferry check" names any mistake.

# public-url: https://forms.example.com
# trusted-proxies: [127.0.0.1]      # a proxy on this machine

mail:
  # "inbox" writes each mail to the folder inbox/ and sends nothing.
  # To really send, change it to "smtp" and fill in the lines below.
  driver: inbox
  # from: Website <forms@example.com>
  # host: smtp.example.com
  # port: 587
  # username: forms@example.com
  # password: ${SMTP_PASSWORD}      # read from the environment

forms:
  contact:                          # posted to /f/contact
    to: owner@example.com           # your own address
    subject: Message from {{email}}
    hosted: true                    # also show this form at /f/contact
    # origins: [https://example.com]        # the only sites that may post
    # redirect: https://example.com/thanks  # in place of the built-in thank-you page
    fields:
      name: string|max:100
      email: required|email
      message: required|string|max:5000
