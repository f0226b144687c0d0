import { createContainer } from "./generated/container.js";

const { coffeeMaker, pump, electricHeater } = createContainer();
console.log(coffeeMaker.brew());
console.log(`one heater: ${pump.heater === electricHeater}`);
