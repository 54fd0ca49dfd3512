export { type Captured, type CaptureSettings, capture } from "./addons/testing/capture.js";
export { verify } from "./addons/testing/verify.js";
