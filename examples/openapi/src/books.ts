import { IsEmail, IsInt, IsOptional, Length, Matches, Max, Min } from "class-validator";

export enum Format {
  Paper = "paper",
  Audio = "audio",
}

const LONGEST_TITLE = 200;

export class Author {
  @Length(1, 80) name!: string;
  @IsOptional() @IsEmail() email?: string;
}

export interface Topic {
  name: string;
  /** Undefined at the top. */
  parent?: Topic;
}

export class NewBook {
  @Length(1, LONGEST_TITLE) title!: string;
  @IsOptional() @Matches(/^\d{13}$/) isbn?: string | null;
  @IsInt() @Min(1450) @Max(2100) year!: number;
  authors: Author[] = [];
  formats: Format[] = [];
  topic?: Topic;
}

export class Book extends NewBook {
  id!: number;
  added!: Date;
  loan!: { state: "available" } | { state: "lent"; isOverdue: boolean };
}

export interface Page<Item> {
  items: Item[];
  counts: Record<string, number>;
}
