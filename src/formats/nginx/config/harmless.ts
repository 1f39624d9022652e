// The directives that are passed over, because they do not change what a client is allowed or told.
// They configure nginx's own process, its connections, logs, caches, compression or TLS.

const NAMES = `
  daemon debug_points env events load_module lock_file master_process pcre_jit pid quic_bpf
  thread_pool timer_resolution user working_directory
  access_log error_log log_format log_not_found log_subrequest rewrite_log
  uninitialized_variable_warn
  aio aio_write chunked_transfer_encoding connection_pool_size directio directio_alignment
  ignore_invalid_headers large_client_header_buffers max_headers max_ranges msie_padding msie_refresh
  output_buffers postpone_output read_ahead request_pool_size reset_timedout_connection
  resolver resolver_timeout send_lowat send_timeout sendfile sendfile_max_chunk server_tokens slice
  subrequest_output_buffer_size tcp_nodelay tcp_nopush early_hints
  client_body_buffer_size client_body_in_file_only client_body_in_single_buffer client_body_temp_path
  client_body_timeout client_header_buffer_size client_header_timeout
  limit_rate limit_rate_after limit_conn limit_conn_zone limit_conn_status limit_conn_log_level
  limit_conn_dry_run limit_req_log_level auth_delay
  port_in_redirect if_modified_since disable_symlinks source_charset override_charset charset_map
  autoindex_exact_size autoindex_localtime sub_filter_last_modified
  gzip gunzip gunzip_buffers brotli zstd http2 http3 status_zone stub_status
  fastcgi_param fastcgi_index fastcgi_split_path_info fastcgi_keep_conn fastcgi_catch_stderr
  uwsgi_param uwsgi_modifier1 uwsgi_modifier2 scgi_param proxy_http_version`

const FAMILIES =
  /^(?:worker|gzip|brotli|zstd|http2|http3|quic|keepalive|lingering|open_file_cache|open_log_file|otel|opentracing|vhost_traffic_status)(?:_|$)|_hash_(?:bucket|max)_size$|^ssl_(?!verify_client$|reject_handshake$)/

const UPSTREAM_TUNING =
  /^(?:proxy|fastcgi|uwsgi|scgi|grpc)_(?:buffer|busy_buffers|cache|no_cache|temp_|max_temp|next_upstream|ssl_|store|connect_timeout|send_|socket_keepalive|request_buffering|ignore_client_abort|force_ranges|limit_rate|bind)/

const names = /* @__PURE__ */ new Set(NAMES.trim().split(/\s+/))

export const isHarmless = (name: string): boolean =>
  names.has(name) || FAMILIES.test(name) || UPSTREAM_TUNING.test(name)

/** These features cannot run here, but the directive that turns one off asks for nothing. */
export const isTurnedOff = (args: string[]): boolean => args.length === 1 && args[0] === 'off'
