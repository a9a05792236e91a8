import type { RedisOptions } from "ioredis";
import { UserError } from "../../../task/errors.ts";

export interface Address {
  /** The URL without its user and password: the only form that may be shown. */
  readonly shown: string;
  readonly options: Pick<RedisOptions, "host" | "port" | "db" | "username" | "password" | "tls">;
}

/** The error never quotes the text: where a URL is malformed, there is no telling which part is the password. */
export function parseAddress(text: string): Address {
  const malformed = new UserError({
    reason: "The queue's URL is not of the form redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]",
    hint: "In a password, write / ? # and % as %2F %3F %23 and %25",
  });
  const decoded = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      throw malformed;
    }
  };
  if (!URL.canParse(text)) throw malformed;
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(text);
  if (!/^rediss?:$/.test(protocol) || !hostname || !/^(\/\d*)?$/.test(pathname) || search || hash) throw malformed;

  const host = hostname.replace(/^\[|\]$/g, "");
  // Hosted Redis picks its certificate by the name asked for, which may not be an IP address.
  const servername = /^[\d.]+$|:/.test(host) ? undefined : host;
  const db = Number(pathname.slice(1));
  return {
    shown: `${protocol}//${hostname}:${port || 6379}${db ? `/${db}` : ""}`,
    options: {
      host,
      port: Number(port || 6379),
      db,
      username: decoded(username),
      password: decoded(password),
      tls: protocol === "rediss:" ? { servername } : undefined,
    },
  };
}

/** For messages that quote a call, where a URL may stand in the wrong place. */
export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/+)[^\n]*@/gi, "$1…@");
}
