import { createServer, type Server } from "node:http";
import { json } from "node:stream/consumers";

export interface Route {
  method: string;
  /** With `{name}` for a variable segment. */
  path: string;
  handle(variables: Record<string, string>, body: never): unknown;
}

function match(route: Route, url: string): Record<string, string> | undefined {
  const [wanted, given] = [route.path.split("/"), url.split("?")[0].split("/").map(decodeURIComponent)];
  const variables: Record<string, string> = {};
  const fits = (segment: string, index: number) =>
    /^\{.+\}$/.test(segment) ? ((variables[segment.slice(1, -1)] = given[index]), true) : segment === given[index];
  return wanted.length === given.length && wanted.every(fits) ? variables : undefined;
}

export const serve = (routes: Route[]): Server =>
  createServer(async (request, response) => {
    try {
      const route = routes.find((route) => route.method === request.method && match(route, request.url!));
      if (!route) return void response.writeHead(404).end();
      const result = await route.handle(
        match(route, request.url!)!,
        (route.method === "POST" ? await json(request) : undefined) as never,
      );
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(result));
    } catch (error) {
      response.writeHead(error instanceof SyntaxError || error instanceof URIError ? 400 : 500).end();
    }
  });

/** What a generated client calls. */
export async function send<T>(method: string, url: string, body?: unknown): Promise<T> {
  const response = await fetch(url, { method, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${method} ${url} gave ${response.status}.`);
  return (await response.json()) as T;
}
