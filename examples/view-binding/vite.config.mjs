import tsApt from "ts-apt/vite";

export default { plugins: [tsApt()] };
