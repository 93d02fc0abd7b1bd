// Runs before all else. The bundler's helper for `{ ...object }` needs this one function, which Chromium 53 lacks.
const objects = Object as { getOwnPropertyDescriptors?: (source: object) => PropertyDescriptorMap };

objects.getOwnPropertyDescriptors ??= (source) => {
  const descriptors: PropertyDescriptorMap = {};
  for (const key of Reflect.ownKeys(source)) descriptors[key] = Object.getOwnPropertyDescriptor(source, key) ?? {};
  return descriptors;
};
