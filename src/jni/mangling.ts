// The names of the C functions that implement a native method.

function mangle(text: string): string {
  return text.replace(/[^A-Za-z0-9]/g, (unit) => {
    if (unit === "/") return "_";
    const special = "_;[".indexOf(unit);
    return special >= 0 ? `_${special + 1}` : `_0${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/**
 * The short name, then the long one that tells overloads apart. A name is left out if a digit in it would read as an
 * escape.
 */
export function functionNames(className: string, name: string, descriptor: string): string[] {
  const qualified = `${className}/${name}`;
  const parameters = descriptor.slice(1, descriptor.indexOf(")"));
  const isAmbiguous = (text: string): boolean => /(^|\/)[0-3]/.test(text);
  if (isAmbiguous(qualified)) return [];
  const short = `Java_${mangle(qualified)}`;
  return isAmbiguous(parameters) ? [short] : [short, `${short}__${mangle(parameters)}`];
}
