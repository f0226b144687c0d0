import { readFileSync } from "node:fs";
import { Module, ValidationPipe } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { BooksController } from "./books.controller";

@Module({ controllers: [BooksController] })
class LibraryModule {}

async function main(): Promise<void> {
  const document = JSON.parse(readFileSync(`${__dirname}/../src/generated/openapi.json`, "utf8"));
  for (const [path, operations] of Object.entries<object>(document.paths))
    console.log(path, Object.keys(operations).join());

  // The decorators still run: the server refuses what the document forbids.
  const app = await NestFactory.create(LibraryModule, { logger: false });
  await app.useGlobalPipes(new ValidationPipe()).listen(0, "127.0.0.1");
  const { minimum } = document.components.schemas.NewBook.properties.year;
  for (const year of [minimum, minimum - 1]) {
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ title: "A", year }),
    };
    console.log(`${year}: ${(await fetch(`${await app.getUrl()}/books`, request)).status}`);
  }
  await app.close();
}

void main();
