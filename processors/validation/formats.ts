// JSON Schema's formats. Each takes time in proportion to the text, since no repetition can match in two ways.

const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const MAILBOX = /^[\w!#-'*+/=?^`{-~-]+(?:\.[\w!#-'*+/=?^`{-~-]+)*@[a-zA-Z\d]+(?:(?:-+|\.)[a-zA-Z\d]+)*$/;

const UUID = /^[\da-fA-F]{8}-[\da-fA-F]{4}-[\da-fA-F]{4}-[\da-fA-F]{4}-[\da-fA-F]{12}$/;
const DATE = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/;
const TIME = /^T([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.\d+)?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/i;
const DURATION =
  /^P(?!$)(?:\d+W|(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)?(?:T(?:\d+H(?:\d+M(?:\d+S)?)?|\d+M(?:\d+S)?|\d+S))?)$/;
const URI =
  /^[a-z][a-z\d+.-]*:(?:\/\/(?:[\w!$-.:;=~]*@)?(?:\[([^\]]*)\]|[\w!$-.;=~]*)(?::\d*)?(?=[/?#]|$)|(?!\/\/))[\w!$-/:;=?@~]*(?:#[\w!$-/:;=?@~]*)?$/i;

export const isIpv4 = (text: string): boolean => IPV4.test(text);

/** RFC 4291, without a zone. */
export function isIpv6(text: string): boolean {
  if (text.length > 45) return false;
  const halves = text.replace(/:([^:]*\..*)/, (_, rest: string) => (isIpv4(rest) ? ":0:0" : "!")).split("::");
  const groups = halves.flatMap((half) => (half ? half.split(":") : []));
  return (
    groups.every((group) => /^[\da-f]{1,4}$/i.test(group)) &&
    (halves.length === 2 ? groups.length < 8 : halves.length < 2 && groups.length === 8)
  );
}

/** RFC 5321's mailbox, of at most 254 characters. */
export function isEmail(text: string): boolean {
  return text.length < 255 && (MAILBOX.test(text) || isRareEmail(text));
}

/** With a quoted name, or an address in brackets. What is left of it must be as usual. */
function isRareEmail(text: string): boolean {
  const plain = text
    .replace(/^"(?:[ !#-[\]-~]|\\[ -~])*"@/, "a@")
    .replace(/@\[(IPv6:)?([^@]*)\]$/i, (_, isV6, address: string) => ((isV6 ? isIpv6 : isIpv4)(address) ? "@a" : "@"));
  return MAILBOX.test(plain);
}

export const isUuid = (text: string): boolean => UUID.test(text);

/** RFC 3339's full-date. */
export function isDate(text: string): boolean {
  if (!DATE.test(text)) return false;
  const [year, month, day] = [+text.slice(0, 4), +text.slice(5, 7), +text.slice(8)];
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day <= (month === 2 ? 28 + +isLeap : [4, 6, 9, 11].includes(month) ? 30 : 31);
}

/** RFC 3339. A leap second ends a day of UTC. */
export function isDateTime(text: string): boolean {
  const match = isDate(text.slice(0, 10)) && TIME.exec(text.slice(10));
  if (!match || match[3] !== "60") return !!match;
  const [, hour, minute, , sign, hours = 0, minutes = 0] = match;
  const offset = (sign === "-" ? -1 : 1) * (+hours * 60 + +minutes);
  return (+hour! * 60 + +minute! - offset + 1441) % 1440 === 0;
}

/** RFC 3339, appendix A. */
export const isDuration = (text: string): boolean => DURATION.test(text);

/** RFC 3986, with a scheme. */
export function isUri(text: string): boolean {
  const match = URI.exec(text);
  if (!match || /%(?![\da-f]{2})/i.test(text)) return false;
  return match[1] === undefined || isIpv6(match[1]) || /^v[\da-f]+\.[\w!$&-.:;=~]+$/i.test(match[1]);
}
