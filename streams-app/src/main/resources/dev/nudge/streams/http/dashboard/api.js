export class Refused extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem('token') !== null;
export const setToken = (token) => sessionStorage.setItem('token', token);

/** Paths are relative, so the page also works under a prefix behind a proxy. */
export async function get(path, method = 'GET') {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem('token')}` } : {};
  const response = await fetch(path, { method, headers, signal: AbortSignal.timeout(method === 'GET' ? 8000 : 30_000) });
  const body = await response.json();
  if (!response.ok) throw new Refused(response.status, body.detail);
  return body;
}

export const post = (path) => get(path, 'POST');
