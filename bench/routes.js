// The benchmark's own route table: a shop's REST API, as [method, pattern] pairs.
const collection = (path, id) => [
  ['GET', path],
  ['POST', path],
  ['GET', `${path}/:${id}`],
  ['PATCH', `${path}/:${id}`],
  ['DELETE', `${path}/:${id}`],
]

const children = {
  products: ['variants', 'images', 'reviews', 'prices'],
  orders: ['items', 'refunds', 'shipments', 'notes'],
  customers: ['addresses', 'cards', 'wishlists'],
  warehouses: ['shelves', 'transfers'],
  campaigns: ['coupons', 'banners'],
  suppliers: ['contracts', 'invoices'],
}
const accountWide = [
  ...['users', 'teams', 'tokens', 'webhooks', 'events', 'exports', 'imports', 'plans'],
  ...['regions', 'currencies', 'taxes', 'themes', 'domains', 'apps', 'tickets', 'stores'],
]

export const shopRoutes = [
  ...[
    '/status',
    '/me',
    '/me/settings',
    '/me/sessions',
    '/search',
    '/terms',
    '/usage',
    '/limits',
  ].map((path) => ['GET', path]),
  ...accountWide.flatMap((name) => collection(`/${name}`, name === 'stores' ? 'store' : 'id')),
  ...Object.entries(children).flatMap(([parent, names]) => [
    ...collection(`/stores/:store/${parent}`, 'id'),
    ...names.flatMap((name) => collection(`/stores/:store/${parent}/:id/${name}`, 'item')),
  ]),
]

/** A Cloudflare _redirects file of the usual kind: a splat near the top, and 950 moved pages. */
export const movedPages = [
  '/blog/* https://blog.example.com/:splat 301',
  ...Array.from(
    { length: 950 },
    (_, i) => `/docs/v${i % 5}/guide/page-${i} /manual/v${i % 5}/page-${i} 301`,
  ),
  '',
].join('\n')
