mail:
  driver: inbox

forms:
  # Browsers post to this one.
  feedback:
    to: owner@example.com
    origins: [http://localhost:3000]
    fields: &fields
      email: required|email
      message: required|min:10|max:5000
  # Only the site's own server posts to this one.
  contact:
    to: owner@example.com
    auth: token
    fields: *fields
