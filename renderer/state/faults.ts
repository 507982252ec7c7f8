/** For work that much else depends on: a fault in it is reported, and costs only its own result. */
export function contained<T>(work: () => T, fallback: T): T {
  try {
    return work();
  } catch (error) {
    console.error(error);
    return fallback;
  }
}
