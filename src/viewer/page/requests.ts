import { Unpackr } from 'msgpackr/unpack';

const unpackr = new Unpackr({ useRecords: false });

async function call(
  route: string,
  query: Record<string, string | number>,
  method: string,
): Promise<Response> {
  const pairs = Object.entries(query).map(([name, value]) => [name, String(value)]);
  const response = await fetch(`${route}?${new URLSearchParams(pairs).toString()}`, { method });
  if (response.ok || response.status === 404) return response;
  throw new Error(await response.text());
}

/** Undefined for what the server no longer has. */
export async function get<Data>(
  route: string,
  query: Record<string, string | number> = {},
): Promise<Data | undefined> {
  const response = await call(route, query, 'GET');
  return response.ok ? (unpackr.unpack(new Uint8Array(await response.arrayBuffer())) as Data) : undefined;
}

export async function post(route: string, query: Record<string, string | number> = {}): Promise<void> {
  await call(route, query, 'POST');
}
