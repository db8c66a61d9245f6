import { formferryUrl } from "../../formferry";

// The token stays in the server's environment. Formferry sees only this server's address,
// so limit visitors' rates here or at your host.
export async function POST(request) {
  const response = await fetch(`${formferryUrl()}/api/static/contact`, {
    method: "POST",
    headers: { "X-Static-Site-Token": process.env.FORMFERRY_SITE_TOKEN ?? "" },
    body: await request.formData(),
  });
  const answer = await response.json();
  if (!request.headers.get("accept")?.includes("text/html")) {
    return Response.json(answer, { status: response.status });
  }
  return response.ok
    ? new Response(null, { status: 303, headers: { Location: "/thanks" } })
    : new Response(`${answer.message} Please go back and try again.`, { status: response.status });
}
