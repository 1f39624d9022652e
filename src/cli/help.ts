/** What `preroute --help` prints. Lines stay within 80 columns, so that no terminal wraps them. */
export const HELP: string = `preroute runs a site's redirects, rewrites and headers on Cloudflare Workers,
Deno, Bun or Node. It reads _redirects, _headers, netlify.toml, vercel.json,
vercel.toml, vercel.ts, Caddyfile, caddy.json, .htaccess, Apache and nginx
configs, and lists of redirects in CSV or Excel files. It can test them before
you deploy.

Usage: preroute COMMAND [PATH] [FLAGS]

Commands for testing a site
  check [PATH]          Find redirect loops and chains, rules that never fire,
                        and redirects to pages that do not exist
  explain URL [PATH]    Show which rules a request meets, and follow its redirects
  verify LIST [PATH]    Check that each old URL in LIST still reaches a page
  serve [PATH]          Serve the site on 127.0.0.1, and reload it on changes

Commands for deploying a site
  init [PATH]           Set up the project: write preroute.json, server.ts and,
                        for Workers, wrangler.jsonc. Run it once
  build [PATH]          Write the rules and files to .preroute/, ready to
                        deploy. Run it after each build of the site

Arguments
  PATH   The site's folder (default: the current folder). Except for init and
         build, it can also be one rule file, or a JavaScript or TypeScript
         module whose default export is a preroute Router.
  URL    A path such as /old/page, or a full http or https URL.
  LIST   A sitemap, a file with one URL per line, a CSV or .xlsx file of old and
         new URLs, a tool's export, or an access log. It may be gzipped. Use -
         to read standard input. It can also be the folder of an old build. To
         give several lists, end with PATH, as in verify a.xml b.csv .

Flags for every command
  preroute detects what it can. These flags override that, and preroute.json.
  --files DIR           The folder of files that the site publishes, such as
                        dist or public
  --dialect NAME        The platform that the rules were written for: netlify,
                        cloudflare, cloudflare-pages, vercel, caddy, apache or
                        nginx
  --platform NAME       The same as --dialect
  --config FILE         The config of an Apache or nginx server
  --app FILE            The module with your own routes, such as server.ts
  --columns OLD,NEW     A list's columns with the old and the new URL, by header
                        or by number from 1, as in "Old URL,2"

Flags for check
  --accept              Save the current findings in .preroute-accepted.json,
                        so that later runs report only new ones

Flags for explain
  -X, --method METHOD   The request's method (default: GET)
  -H, --header LINE     A request header, as "Name: value". Can be repeated

Flags for verify
  --since REV           In place of LIST: every file that the published folder
                        had in git, at that revision or since
  --links               In place of LIST: the internal links in the site's pages
  --gone FILE           A list of URLs that were removed on purpose, so that
                        their 404 or 410 is not a fault
  --suggest FILE        Write redirects for the lost URLs to a new file, whose
                        name ends in _redirects, .csv, vercel.json,
                        netlify.toml, .htaccess or nginx.conf
  --html FILE           Also write the report as a standalone HTML page
  --host NAME           Another host name of this site, so that redirects to it
                        are followed. Can be repeated
  --max-hops N          Report URLs that take more than N redirects (default: 2)
  --all                 With an access log, also check the requests that had
                        already failed when they were logged
  --encoding NAME       The encoding of LIST, if it is not UTF-8 or UTF-16, such
                        as windows-1251 or gbk
  --origin URL          Send the requests to this running server, instead of
                        testing the local files
  --concurrency N       With --origin: how many requests at once (default: 8)
  --timeout MS          With --origin: how long to wait for each request, in
                        milliseconds (default: 10000)

Flags for serve
  --port N              The port to listen on (default: 8787)

Flags for init and build
  --target NAME         Where the site will run: workers (default), deno, bun
                        or node
  --accept              For build: go ahead without the rules and code that
                        preroute cannot run, and save that decision in
                        .preroute-accepted.json

Other flags
  --json                Print the result as JSON (not for init or serve)
  -h, --help            Show this help
  -v, --version         Show the version

Examples
  preroute check
  preroute check public/_redirects --dialect netlify --files dist
  preroute explain /old/page -H "Accept-Language: de"
  preroute verify old-sitemap.xml --html report.html
  preroute verify --since v1.0 --suggest suggested_redirects
  preroute verify access.log.gz --origin https://staging.example.com
  preroute serve src/app.ts --port 3000
  preroute init --dialect netlify --files dist

Exit status
  0   No problems were found
  1   Problems were found
  2   The command was used wrongly, or an input could not be read
  3   verify found no problem, but could not judge a single URL`
