/** Keys that mean something else while text is being edited. */
export const TEXT_KEYS = ['Mod+A', 'Mod+F'];
/** Keys that a field takes while it has typing of its own to undo. */
export const HISTORY_KEYS = ['Mod+Z', 'Mod+Shift+Z'];
