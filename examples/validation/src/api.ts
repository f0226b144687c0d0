import { Email, Int, JsonName, Max, Min, NotBlank, Schema } from "ts-apt/validation";

/** @Email */
export type Mail = string;

/** @Schema */
export interface Booking {
  id: bigint;
  /** @NotBlank */
  name: string;
  mail: Mail;
  /** @Int @Min(1) @Max({ value: 8, message: "A table seats {value}." }) */
  guests: number;
  /** @JsonName("starts_at") */
  start: Date;
}

/** @Schema({ unknownKeys: "reject" }) */
export type NewBooking = Omit<Booking, "id">;
