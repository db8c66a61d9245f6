export const formferryUrl = () => process.env.FORMFERRY_URL ?? "http://localhost:8080";
