package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.util.function.UnaryOperator;

/** A field of a library's object that holds a hook of ours, and the value that it had before. */
record Swap(Object owner, Field field, Object original, Object hook) {

  static Swap install(Object owner, String name, UnaryOperator<Object> hookFor) {
    return install(owner, Internals.field(owner.getClass(), name), hookFor);
  }

  static Swap install(Object owner, Field field, UnaryOperator<Object> hookFor) {
    Object original = Internals.read(owner, field);
    var swap = new Swap(owner, field, original, hookFor.apply(original));
    // The field may not be volatile, and no thread must see a hook that is half built.
    VarHandle.releaseFence();
    Internals.write(owner, field, swap.hook);
    return swap;
  }

  static boolean holds(Swap swap) {
    return swap != null && Internals.read(swap.owner, swap.field) == swap.hook;
  }

  /** Leaves alone a value that the library has put there since. The swap may be null. */
  static void undo(Swap swap) {
    if (holds(swap)) {
      Internals.write(swap.owner, swap.field, swap.original);
    }
  }
}
