// Plain JavaScript, because next.config.js reads it too.

/** Sent with every response. */
export const SAFETY_HEADERS = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "referrer-policy": "same-origin",
};
