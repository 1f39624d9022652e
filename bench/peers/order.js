const rank = (pattern) => pattern.replace(/\/:\w+/g, '/{').replace(/\/\*\w+/, '/}')

/** The routes with their ids, static before wildcard before catch-all, for first-match routers. */
export const bySpecificity = (routes) =>
  routes
    .map(([method, pattern], id) => [method, pattern, id, rank(pattern)])
    .sort((a, b) => (a[3] < b[3] ? -1 : Number(a[3] > b[3])))
