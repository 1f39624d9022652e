export const PASSWORD = 'pä:ss word'

/** Hashes of PASSWORD. All but the salted SHA-1 are from `htpasswd` or `openssl passwd`. */
export const HASHES = {
  bcrypt: '$2y$04$WgC4ogeKWAi9oBJU14aXlu51oxwZwU2s.xoeT.PfObGGisHs./kW2',
  'Apache MD5': '$apr1$n.Jnyon7$4ek.Gq0UpEgwQsMCxbhDo0',
  'MD5-crypt': '$1$0/AsmT/y$atmYjfhIuJnhTIGHrfOjM1',
  'SHA-256-crypt': '$5$LeQa1xXHKm/nYqe1$60wo2TxF0DzLg4kLfarBjxA.VTsT81pSUNcS93T3Ya0',
  'SHA-512-crypt':
    '$6$rounds=1000$M4Zf0QIcHHF9PdeW$uL2rOo.hZm0zkbdDlWj1sC5kTPJwKbJPEqeRFRvYaVHrOZddqQlOxahoD8Mn/nf5699o9iu/WvSHxDQODSkPs.',
  'SHA-1': '{SHA}/d0qRu2FYnX+4dqdYZ//rSg3RX4=',
  DES: 'zNQkv2CczNPv.',
  'salted SHA-1': '{SSHA}XDsl0A3nYsJdsnKPWIvgrsBsVuj/AHNhbHQ=',
}
