import { sValidator } from "@hono/standard-validator";
import { Hono } from "hono";
import { encodeBooking, NewBookingSchema } from "./generated/api.schema.js";

let lastId = 0n;

export const app = new Hono().post("/bookings", sValidator("json", NewBookingSchema), (context) => {
  const booking = { id: ++lastId, ...context.req.valid("json") };
  return Response.json(encodeBooking(booking), { status: 201 });
});
