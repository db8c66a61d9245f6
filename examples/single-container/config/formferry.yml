public-url: https://${FORMS_HOST}
console:
  url: https://${CONSOLE_HOST}
# Docker's own networks. Only Caddy is on this one, since Formferry publishes no port.
trusted-proxies: [172.16.0.0/12, 192.168.0.0/16]
files:
  folder: /var/lib/formferry/uploads
mail:
  from: Website <forms@example.com>
  host: smtp.example.com
  username: forms@example.com
  password: ${SMTP_PASSWORD}
forms:
  contact:
    to: owner@example.com
    origins: [https://example.com]
