"use client";

import { useState } from "react";
import Fields from "./Fields";

// It keeps its action and method, so it also works before the script has loaded.
export default function FetchForm({ action }) {
  const [state, setState] = useState({});

  async function send(event) {
    event.preventDefault();
    setState({ busy: true });
    try {
      const response = await fetch(action, { method: "POST", body: new FormData(event.currentTarget) });
      const answer = await response.json();
      setState(response.ok ? { sent: true } : { error: answer.error ?? answer.message });
    } catch {
      setState({ error: "Your message could not be sent. Please try again." });
    }
  }

  if (state.sent) return <p role="status">Thank you. Your message has been sent.</p>;
  return (
    <form action={action} method="post" onSubmit={send}>
      <Fields />
      <button disabled={state.busy}>Send</button>
      {state.error && <p role="alert">{state.error}</p>}
    </form>
  );
}
