import { ValidationError, type Issue } from "ts-apt/validation";
import type { Booking, NewBooking } from "./api.js";
import { decodeBooking, encodeNewBooking } from "./generated/api.schema.js";

export async function book(server: string, wanted: NewBooking): Promise<Booking> {
  const response = await fetch(`${server}/bookings`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(encodeNewBooking(wanted)),
  });
  const json: unknown = await response.json();
  if (response.status === 400) throw new ValidationError((json as { error: Issue[] }).error);
  const { value, issues } = decodeBooking(json);
  if (issues) throw new ValidationError(issues);
  return value;
}
