import { serve } from "@hono/node-server";
import { book } from "./client.js";
import { app } from "./server.js";

const server = serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, async ({ port }) => {
  const url = `http://127.0.0.1:${port}`;
  const wanted = { name: "A table", mail: "guest@example.com", guests: 2, start: new Date("2030-01-01T19:00:00Z") };
  const { id, start } = await book(url, wanted);
  console.log(`Booking ${id} is at ${start.getUTCHours()} o'clock.`);
  await book(url, { ...wanted, mail: "guest", guests: 9 }).catch((error) => console.log(String(error)));
  server.close();
});
