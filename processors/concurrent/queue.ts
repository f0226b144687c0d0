export interface Place<T> {
  readonly item: T;
  previous: Place<T> | undefined;
  next: Place<T> | undefined;
  queue: Queue<T> | undefined;
}

/** First in, first out, and an item can leave early. A `Set` gets slow when it is emptied from the front. */
export class Queue<T> {
  first: Place<T> | undefined;
  private last: Place<T> | undefined;

  add(item: T): Place<T> {
    const place: Place<T> = { item, previous: this.last, next: undefined, queue: this };
    if (this.last) this.last.next = place;
    else this.first = place;
    return (this.last = place);
  }

  remove(place: Place<T>): void {
    const { previous, next } = place;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    place.queue = place.previous = place.next = undefined;
  }
}
