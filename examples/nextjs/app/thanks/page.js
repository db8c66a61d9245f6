export default function Thanks() {
  return (
    <main>
      <h1>Thank you</h1>
      <p>Your message has been sent.</p>
    </main>
  );
}
