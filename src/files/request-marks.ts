// Marks that rules and `serveFiles` leave on a request for each other. Each mark is a WeakSet of
// Requests, so that the context needs no field for it.

/**
 * A rule such as `/* /gone.html 410` will send this request's page with an error status.
 * `serveFiles` then sends the whole page, whatever the method and the conditional headers are.
 */
export const errorPageRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()

/**
 * A rule such as `/* /index.html 200` has rewritten this request to one fixed path. If that is an
 * HTML page, `serveFiles` counts it as a fallback.
 */
export const catchAllRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()

/**
 * `serveFiles` has sent a page in place of a missing file, such as a single-page app's shell.
 * Header rules must not give that response a long cache lifetime.
 */
export const fallbackRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()

/** This request has reached a `file_server` in a Caddy config. Caddy serves files to no others. */
export const fileServerRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()

/**
 * An Apache or nginx config has chosen this request's file, and has checked the method and the access
 * to that very file. `serveFiles` then sends that file or a plain 404, whatever its options are.
 */
export const exactFileRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()
