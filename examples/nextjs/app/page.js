import FetchForm from "./FetchForm";
import Fields from "./Fields";
import { formferryUrl } from "./formferry";

// Reads FORMFERRY_URL when the page is served, not when it is built.
export const dynamic = "force-dynamic";

export default function Home() {
  const feedback = `${formferryUrl()}/f/feedback`;
  return (
    <main>
      <h1>Three ways to send a form</h1>
      <section id="plain">
        <h2>No script</h2>
        <form action={feedback} method="post">
          <Fields />
          <input type="hidden" name="_next" value="/thanks" />
          <button>Send</button>
        </form>
      </section>
      <section id="fetch">
        <h2>With fetch</h2>
        <FetchForm action={feedback} />
      </section>
      <section id="route">
        <h2>Through a server route</h2>
        <FetchForm action="/api/contact" />
      </section>
    </main>
  );
}
