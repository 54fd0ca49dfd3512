export { type Captured, type CaptureSettings, capture } from "./testing/capture.js";
export { verify } from "./testing/verify.js";
