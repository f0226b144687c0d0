import { BindView } from "./bind-view.js";

export class GreetingPage {
  @BindView("name") private name!: HTMLInputElement;
  @BindView("greet") private button!: HTMLButtonElement;
  @BindView("it's-the-greeting") private greeting!: HTMLParagraphElement;

  constructor() {
    this.bindViews();
    this.button.addEventListener("click", () => (this.greeting.textContent = `Hello, ${this.name.value}!`));
  }
}

new GreetingPage();
