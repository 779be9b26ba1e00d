import { messageOf, WeirError } from "@weir/session";
import { LIMITS } from "../limits.ts";
import type { Logger } from "../log.ts";
import { checkName } from "../names.ts";
import { Origins } from "./origins.ts";
import { ACTIONS, type Action, type Claims, grants, keyFrom, verifyToken } from "./token.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface AccessRequest {
  readonly action: Action;
  /** Of the broadcast or room. */
  readonly name: string;
  /** As the client gave it: a token, a WHIP bearer token, or an RTMP or SRT key. */
  readonly token: string | undefined;
  /** Present if the server has a secret and the token passed. */
  readonly claims: Claims | undefined;
  readonly address: string;
  readonly origin: string | undefined;
  readonly params: Readonly<Record<string, string>>;
}

export interface AccessOptions {
  /** Signs tokens. With it, whatever is not `open` needs one. */
  secret?: string;
  /** With it, a token must have this in its `aud` claim. */
  audience?: string;
  /** End a connection when its token expires. By default, a token is checked only on connecting. */
  closeOnExpiry?: boolean;
  /**
   * What needs no token. With a secret, nothing by default. Without one, watching and joining,
   * and publishing too if only this machine can connect.
   */
  open?: readonly Action[];
  /**
   * Asked about every action that the secret and `open` allow; without either, it alone decides.
   * Only `true` lets the client in. A WeirError that it throws reaches the client.
   */
  authorize?(request: AccessRequest): boolean | Promise<boolean>;
}

export interface Credentials extends Pick<AccessRequest, "token" | "address"> {
  readonly origin?: string;
  readonly params?: AccessRequest["params"];
  /** Whether the port it came in by is reachable from this machine alone. */
  readonly loopback: boolean;
}

/** The one check behind every carrier, WHIP, RTMP and SRT. */
export class Access {
  readonly origins: Origins;
  readonly #options: AccessOptions;
  readonly #key: Uint8Array | undefined;
  readonly #log: Logger;
  readonly #timeoutMs: number;

  constructor(
    options: AccessOptions & { origins?: readonly string[] },
    log: Logger,
    timeoutMs: number = LIMITS.authTimeoutMs.default,
  ) {
    this.origins = new Origins(options.origins);
    this.#options = options;
    this.#key = options.secret === undefined ? undefined : keyFrom(options.secret);
    this.#log = log;
    this.#timeoutMs = timeoutMs;
  }

  /** Rejects with a WeirError unless every action in `wanted` is allowed. */
  async check(
    wanted: Partial<Record<Action, string>>,
    credentials: Credentials,
  ): Promise<Claims | undefined> {
    const { token, address, origin, params = {}, loopback } = credentials;
    const asked = ACTIONS.flatMap((action) => {
      const name = wanted[action];
      return name === undefined ? [] : [{ action, name }];
    });
    if (asked.length === 0) throw new WeirError("bad-message", "name something to watch, publish or join");
    for (const { action, name } of asked) checkName(name, action === "join" ? "room" : "broadcast");
    const claims =
      token && this.#key ? await verifyToken(token, this.#key, this.#options.audience) : undefined;
    for (const { action, name } of asked) {
      const granted = claims !== undefined && grants(claims, action, name);
      if (!granted && !this.#isOpen(action, loopback)) throw this.#refusal(action, name, claims);
      if (this.#options.authorize) await this.#ask({ action, name, token, claims, address, origin, params });
      else if (action === "publish" && !granted && !this.origins.isFamiliar(origin)) {
        const page = `a page from ${origin?.slice(0, 200)}`;
        throw new WeirError(
          "unauthorized",
          `${page} may publish only with a token, or if the server lists it in origins`,
        );
      }
    }
    return claims;
  }

  /** Calls `end` when the token runs out, if the server is set to. Returns the call that cancels that. */
  onExpiry(claims: Claims | undefined, end: (error: WeirError) => void): () => void {
    if (!this.#options.closeOnExpiry || typeof claims?.exp !== "number") return () => {};
    const expiresAt = 1000 * claims.exp;
    const wait = (): NodeJS.Timeout =>
      setTimeout(look, Math.min(LONGEST_TIMER_MS, expiresAt - Date.now())).unref();
    const look = (): void => {
      if (Date.now() < expiresAt) timer = wait();
      // A client tries again after this code, and so with a fresh token if it can get one.
      else end(new WeirError("timeout", "the token has expired"));
    };
    let timer = wait();
    return () => clearTimeout(timer);
  }

  #isOpen(action: Action, loopback: boolean): boolean {
    const { open, authorize } = this.#options;
    if (open) return open.includes(action);
    if (this.#key) return false;
    return action !== "publish" || loopback || authorize !== undefined;
  }

  #refusal(action: Action, name: string, claims: Claims | undefined): WeirError {
    if (claims) return new WeirError("unauthorized", `the token does not allow you to ${action} "${name}"`);
    if (this.#key) return new WeirError("unauthorized", `you need a token to ${action} "${name}"`);
    return new WeirError(
      "unauthorized",
      `this server lets nobody ${action}: start it with a secret, or open that`,
    );
  }

  async #ask(request: AccessRequest): Promise<void> {
    const { action, name, token } = request;
    const { promise: overdue, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(
      () => reject(new WeirError("timeout", `not authenticated within ${this.#timeoutMs} ms`)),
      this.#timeoutMs,
    ).unref();
    try {
      if ((await Promise.race([this.#options.authorize?.(request), overdue])) === true) return;
    } catch (error) {
      const cause = token ? messageOf(error).replaceAll(token, "[token]") : messageOf(error);
      if (error instanceof WeirError) throw new WeirError(error.code, cause);
      this.#log.error({ action, name, cause }, "the authorize hook threw");
      throw new WeirError("handler", "the server's access check failed");
    } finally {
      clearTimeout(timer);
    }
    throw new WeirError("unauthorized", `you may not ${action} "${name}"`);
  }
}
