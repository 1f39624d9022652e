// The directives that are passed over, because they change neither who gets a response nor what it
// says. The runtime or the host takes care of logs, certificates, compression and tuning.
import type { Directive } from '../syntax/directives.ts'

/** Names in lower case. A `*` stands for any ending. */
const NAMES = [
  // The process and its connections.
  'serverroot serveradmin serversignature servertokens serverlimit listen* namevirtualhost loadmodule loadfile user group pidfile mutex defaultruntimedir scoreboardfile coredumpdirectory chrootdir timeout keepalive* maxkeepaliverequests startservers minspare* maxspare* maxclients maxrequest* maxconnectionsperchild maxmemfree thread* asyncrequestworkerfactor gracefulshutdowntimeout acceptfilter sendbuffersize receivebuffersize enablemmap enablesendfile extendedstatus hostnamelookups requestreadtimeout protocol* h2* rlimit* traceenable usecanonical* httpprotocoloptions limitrequestfield* limitrequestline limitxmlrequestbody limitinternalrecursion maxrange* accessfilename allowoverridelist suexecusergroup assignuserid ruidgid rmode contentdigest qualifyredirecturl cgipassauth cgimapextension scriptsock',
  // Logs.
  'errorlog* customlog transferlog globallog loglevel logformat logio* bufferedlogs forensiclog rewritelog* rewritelock dumpio* cookietracking cookiename cookieexpires',
  // Certificates and ciphers. `SSLRequire` and `SSLVerifyClient` control access, and are not here.
  'sslcertificate* sslca* sslcipher* sslprotocol sslhonorcipherorder sslcompression sslsession* sslstapling* sslusestapling sslocsp* ssloptions sslopensslconfcmd sslrandomseed sslpassphrasedialog sslproxy* sslstrictsnivhostcheck sslinsecurerenegotiation sslverifydepth sslcryptodevice sslfips mdomain mdcertificate* mdcontactemail',
  // Compression, caches and optimisers.
  'deflate* brotli* mod_gzip_* filterdeclare filterprotocol filterchain removeoutputfilter removeinputfilter cache* modpagespeed* pagespeed xsendfile*',
  // Settings of the programs that an upstream runs.
  'php_* phpinidir suphp_* lsapi_* fcgid* fastcgi* addinputfilter setinputfilter wsgidaemonprocess wsgiprocessgroup wsgiapplicationgroup wsgipassauthorization',
  // The look of folder listings.
  'indexoptions indexorderdefault indexstylesheet indexheadinsert addicon* addalt* adddescription defaulticon headername readmename',
  // Tables of types, and details of content negotiation.
  'typesconfig mimemagicfile defaulttype forcelanguagepriority multiviewsmatch directorycheckhandler',
  // Tuning of the proxy. The client's address comes from `trustedProxy()`.
  'proxyvia proxyset proxystatus proxybadheader proxyiobuffersize proxyreceivebuffersize proxymaxforwards proxy100continue proxyfcgi* proxywebsocket* proxyhc* proxypassinherit remoteip*',
]

const PASSED_OVER = new RegExp(
  `^(?:${NAMES.join(' ').replaceAll('*', '.*').replaceAll(' ', '|')})$`,
)

const COMPRESSOR = '"?(?:(?:deflate|brotli_compress|gzip|zstd_compress);?)+"?(?:\\s|$)'

/** Directives that are harmless only with these arguments. */
const HARMLESS_USES = new RegExp(
  `^(?:${[
    `(?:addoutputfilter(?:bytype)?|setoutputfilter|filterprovider \\S+)\\s+${COMPRESSOR}`,
    '(?:checkspelling|checkcaseonly|proxyrequests|xbithack|dav|passengerenabled|userdir|sslverifyclient|sec(?:ruleengine|filter\\w+|requestbodyaccess))\\s+"?(?:off|none|disabled)\\b',
    // Files with such a type or handler go to `upstreams.php` anyway.
    'action "?(?:application/x-httpd-|[^\\s/]*(?:php|cgi))',
    'secruleremove',
    'mergeslashes on',
  ].join('|')})`,
  'i',
)

export const isPassedOver = ({ name, args }: Directive): boolean =>
  PASSED_OVER.test(name) || HARMLESS_USES.test(`${name} ${args}`)
