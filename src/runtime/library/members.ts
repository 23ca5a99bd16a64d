// How the VM declares the members of library classes that it uses. A use names the declaration, so a misspelt name or
// a wrong type does not compile, and test/profile.test.ts checks each declaration against the library itself.
// A declaration is only a description: a VM looks the member up when it first uses it.

type FieldType = "reference" | "boolean" | "byte" | "char" | "short" | "int" | "long" | "primitive";

export interface LibraryField<Type extends FieldType = FieldType, IsStatic extends boolean = boolean> {
  /** The class that declares the field, or several classes that each have one like it, at offsets of their own. */
  readonly owner: string | readonly string[];
  readonly name: string;
  readonly type: Type;
  readonly isStatic: IsStatic;
}

export type InstanceField<Type extends FieldType = FieldType> = LibraryField<Type, false>;
export type StaticField<Type extends FieldType = FieldType> = LibraryField<Type, true>;

type FieldTypes = Readonly<Record<string, FieldType>>;
type Fields<Types extends FieldTypes, IsStatic extends boolean> = {
  readonly [Name in keyof Types]: LibraryField<Types[Name], IsStatic>;
};

function declareFields<Types extends FieldTypes, IsStatic extends boolean>(
  owner: LibraryField["owner"],
  types: Types,
  isStatic: IsStatic,
): Fields<Types, IsStatic> {
  const fields: Record<string, LibraryField> = {};
  for (const name in types) fields[name] = { owner, name, type: types[name], isStatic };
  return fields as Fields<Types, IsStatic>;
}

export const instanceFields = <const Types extends FieldTypes>(
  owner: LibraryField["owner"],
  types: Types,
): Fields<Types, false> => declareFields(owner, types, false);

/** `owner` is a class of the boot loader. */
export const staticFields = <const Types extends FieldTypes>(owner: string, types: Types): Fields<Types, true> =>
  declareFields(owner, types, true);

/** Undefined for a method whose descriptor differs between updates of one release. It must have no overload. */
type Descriptor = string | undefined;

/** A method or a constructor that a class of the boot loader declares. The descriptor gives the types of its calls. */
export interface LibraryMethod<Type extends Descriptor = Descriptor, IsStatic extends boolean = boolean> {
  readonly owner: string;
  readonly name: string;
  readonly descriptor: Type;
  readonly isStatic: IsStatic;
}

export type LibraryConstructor<Type extends string> = LibraryMethod<Type, false> & { readonly name: "<init>" };

type Descriptors = Readonly<Record<string, Descriptor>>;
type Methods<Types extends Descriptors, IsStatic extends boolean> = {
  readonly [Name in keyof Types]: LibraryMethod<Types[Name], IsStatic>;
};

function declareMethods<Types extends Descriptors, IsStatic extends boolean>(
  owner: string,
  descriptors: Types,
  isStatic: IsStatic,
): Methods<Types, IsStatic> {
  const methods: Record<string, LibraryMethod> = {};
  for (const name in descriptors) methods[name] = { owner, name, descriptor: descriptors[name], isStatic };
  return methods as Methods<Types, IsStatic>;
}

export const instanceMethods = <const Types extends Descriptors>(
  owner: string,
  descriptors: Types,
): Methods<Types, false> => declareMethods(owner, descriptors, false);

export const staticMethods = <const Types extends Descriptors>(
  owner: string,
  descriptors: Types,
): Methods<Types, true> => declareMethods(owner, descriptors, true);

export const libraryConstructor = <Type extends string>(owner: string, descriptor: Type): LibraryConstructor<Type> => ({
  owner,
  name: "<init>",
  descriptor,
  isStatic: false,
});
