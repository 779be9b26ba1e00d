// @ts-expect-error: type-checking follows the package's entry for Node, which lacks it.
export { WebTransportPonyfill } from "@fails-components/webtransport";
