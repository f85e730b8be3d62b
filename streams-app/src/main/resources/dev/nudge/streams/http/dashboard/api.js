export class Refused extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem('token') !== null;
export const setToken = (token) => sessionStorage.setItem('token', token);

/** Paths are relative, so the page also works under a prefix behind a proxy. */
export async function get(path) {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem('token')}` } : {};
  const response = await fetch(path, { headers, signal: AbortSignal.timeout(8000) });
  const body = await response.json();
  if (!response.ok) throw new Refused(response.status, body.detail);
  return body;
}
