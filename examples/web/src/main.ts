import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { NotesApiClient } from "./generated/NotesApiClient.js";
import { routes } from "./generated/routes.js";
import { serve } from "./http.js";

console.log(routes.map(({ method, path }) => `${method} ${path}`).join("\n"));

const server = serve(routes).listen(0, "127.0.0.1");
await once(server, "listening");
const client = new NotesApiClient(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);

const title = `it's a/b?c="d"`;
await client.add({ title, text: "Hello" });
console.log((await client.find(title))?.text);
server.close().closeAllConnections();
