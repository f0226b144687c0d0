import { Component, Inject, PostConstruct } from "./annotations.js";

export interface Heater {
  heat(): string;
}

@Component
export class CoffeeMaker {
  @Inject pump!: Pump;

  /** @Inject */
  constructor(private readonly heater: Heater) {}

  @PostConstruct
  warmUp(): void {
    console.log(`ready: ${this.pump.pump()}`);
  }

  brew(): string {
    return `coffee from ${this.heater.heat()}`;
  }
}

@Component
export class Pump {
  @Inject heater!: Heater;

  pump(): string {
    return `pumping ${this.heater.heat()}`;
  }
}

@Component
export class ElectricHeater implements Heater {
  heat(): string {
    return "hot water";
  }
}
