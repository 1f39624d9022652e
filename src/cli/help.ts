export const HELP: string = `Checks, explains, verifies and serves a site's redirects, rewrites and headers.

Usage
  preroute check   [PATH]        loops, chains, dead rules, dead targets
  preroute explain URL [PATH]    the way of one request
  preroute verify  LIST [PATH]   do these old URLs still arrive?
  preroute serve   [PATH]        the site, on loopback

PATH is a site's folder (default .), one rule file, or a module whose default export is a Router.
LIST is a sitemap, a list of URLs, a CSV of old and new ones, or an access log. It may be gzipped,
or - for standard input.

Flags
  --files DIR            the published folder
  --dialect NAME         netlify, cloudflare, vercel or caddy, if the folder leaves a doubt
  --columns OLD,NEW      a CSV's columns, by header or by number
  --json                 print the result as JSON (not for serve)
  -h, --help
  -v, --version

  check
  --accept               note today's findings as known, in .preroute-accepted.json

  explain
  -X, --method METHOD    default GET
  -H, --header LINE      as "Name: value", any number of times

  verify
  --html FILE            write a report that needs no other file
  --host NAME            a further host that is this site, any number of times
  --max-hops N           more redirects than this are a long chain (default 2)
  --all                  take a log's requests that failed at the time too
  --origin URL           ask a running server instead
  --concurrency N        requests to it at once (default 8)
  --timeout MS           the deadline of each (default 10000)

  serve
  --port N               default 8787

Examples
  preroute check
  preroute check public/_redirects --dialect netlify --files dist
  preroute explain /old/page -H "Accept-Language: de"
  preroute verify old-sitemap.xml --html report.html
  preroute verify access.log.gz --origin https://staging.example.com
  preroute serve src/app.ts --port 3000

Exit status: 0 for nothing wrong, 1 for findings, 2 for a wrong call or an unreadable input.`
