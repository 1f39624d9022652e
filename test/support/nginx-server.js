// Starts the real nginx on loopback, with all of its files in one scratch folder.
import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startProcess } from './servers.js'

/** `http` is the inside of the `http` block, whose servers listen on 127.0.0.1 at `port`. */
export function startNginx(http, folder, port) {
  // Under root, nginx's worker runs as another user.
  chmodSync(folder, 0o755)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
  const file = join(folder, 'nginx.conf')
  writeFileSync(
    file,
    `daemon off; pid ${folder}/nginx.pid; error_log stderr emerg; events {}
    http {
      ${temporary.map((name) => `${name}_temp_path ${folder}/${name};`).join(' ')}
      access_log off; include /etc/nginx/mime.types; default_type application/octet-stream;
      variables_hash_max_size 65536; variables_hash_bucket_size 256; server_names_hash_max_size 65536;
      map_hash_max_size 1048576; map_hash_bucket_size 512;
      ${http}
    }`,
  )
  return startProcess('/usr/sbin/nginx', ['-e', 'stderr', '-p', folder, '-c', file], port)
}
