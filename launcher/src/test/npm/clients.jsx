import "@formspree/ajax";
import { createClient } from "@formspree/core";
import { useForm, ValidationError } from "@formspree/react";
import axios from "axios";
import { createRoot } from "react-dom/client";

const endpoint = "http://localhost:8080";

function useCore(selector, client, bodyOf) {
  const form = document.querySelector(selector);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const result = await client.submitForm("contact", bodyOf(new FormData(form)), { endpoint });
    form.querySelector("output").value = result.kind === "success" ? "Thank you" : result.getFieldErrors("email")[0]?.message;
  });
}

function ReactForm() {
  const [state, submit] = useForm("contact", { endpoint });
  if (state.succeeded) return "Thank you";
  return (
    <form onSubmit={submit}>
      <input name="email" />
      <ValidationError field="email" errors={state.errors} />
      <button>Send</button>
    </form>
  );
}

document.querySelector("#axios form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const { data } = await axios
    .post(`${endpoint}/ajax/contact`, Object.fromEntries(new FormData(form)), { withCredentials: true })
    .catch((failure) => failure.response);
  form.querySelector("output").value = data.success ? "Thank you" : data.message;
});

useCore("#core form", createClient(), Object.fromEntries);
useCore("#project form", createClient({ project: "123" }), (data) => data);
createRoot(document.querySelector("#react")).render(<ReactForm />);
window.formspree("initForm", { formElement: "#ajax form", formId: "contact", origin: endpoint });
