import {
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  HttpStatus,
  NotFoundException,
  Param,
  ParseIntPipe,
  Patch,
  Post,
  Query,
} from "@nestjs/common";
import { Book, Format, NewBook, type Page } from "./books";

@Controller("books")
export class BooksController {
  private readonly books = new Map<number, Book>();
  private lastId = 0;

  /** Lists the books. */
  @Get()
  list(@Query("format") format?: Format): Page<Book> {
    const items = [...this.books.values()].filter(({ formats }) => !format || formats.includes(format));
    return { items, counts: { all: this.books.size } };
  }

  @Get(":id")
  find(@Param("id", ParseIntPipe) id: number): Book {
    const book = this.books.get(id);
    if (!book) throw new NotFoundException();
    return book;
  }

  @Post()
  async add(@Body() given: NewBook): Promise<Book> {
    const book: Book = { ...given, id: ++this.lastId, added: new Date(), loan: { state: "available" } };
    this.books.set(book.id, book);
    return book;
  }

  @Patch(":id")
  change(@Param("id", ParseIntPipe) id: number, @Body() changes: Partial<Pick<NewBook, "title" | "year">>): Book {
    return Object.assign(this.find(id), changes);
  }

  @Delete(":id")
  @HttpCode(HttpStatus.NO_CONTENT)
  remove(@Param("id", ParseIntPipe) id: number): void {
    this.books.delete(id);
  }
}
