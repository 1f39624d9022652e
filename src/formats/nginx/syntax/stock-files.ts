// The files that come with nginx, Debian or Certbot. A config may include these without supplying them.

/** Stands for the contents of `mime.types` among the entries of a `types` block. */
export const STOCK_TYPES = 'mime.types'

const PROXY_PARAMS = `
  proxy_set_header Host $http_host;
  proxy_set_header X-Real-IP $remote_addr;
  proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
  proxy_set_header X-Forwarded-Proto $scheme;`

// These files only set up TLS, load modules, or list what FastCGI and the like are told.
const WITHOUT_EFFECT =
  /(?:^|\/)(?:(?:fastcgi|uwsgi|scgi)_params|fastcgi(?:-php)?\.conf|options-ssl-nginx\.conf|snakeoil\.conf|koi-utf|koi-win|win-utf|modules(?:-enabled)?\/\*\.conf)$/

/** Returns as much of a stock file as has an effect here, or undefined for any other name. */
export function stockFile(name: string): string | undefined {
  if (/(?:^|\/)mime\.types$/.test(name)) return `types { ${STOCK_TYPES}; }`
  if (/(?:^|\/)proxy_params$/.test(name)) return PROXY_PARAMS
  return WITHOUT_EFFECT.test(name) ? '' : undefined
}
