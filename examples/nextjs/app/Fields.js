export default function Fields() {
  return (
    <>
      <label>
        Email <input name="email" type="email" required />
      </label>
      <label>
        Message <textarea name="message" rows={4} required />
      </label>
    </>
  );
}
