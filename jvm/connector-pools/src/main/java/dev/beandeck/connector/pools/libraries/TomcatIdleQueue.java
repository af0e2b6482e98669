package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.pools.meter.Meter;
import java.util.Iterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.apache.tomcat.jdbc.pool.FairBlockingQueue;
import org.apache.tomcat.jdbc.pool.PooledConnection;

/**
 * Times the waits for an idle connection, and leaves the rest to the pool's own queue. It is a fair
 * queue only in type, which the pool checks before it borrows asynchronously.
 */
final class TomcatIdleQueue extends FairBlockingQueue<PooledConnection> {

  private final BlockingQueue<PooledConnection> queue;
  private final LongConsumer onWaited;
  private final Meter meter;

  TomcatIdleQueue(BlockingQueue<PooledConnection> queue, LongConsumer onWaited, Meter meter) {
    this.queue = queue;
    this.onWaited = onWaited;
    this.meter = meter;
  }

  @Override
  public PooledConnection poll(long timeout, TimeUnit unit) throws InterruptedException {
    long began = System.nanoTime();
    PooledConnection connection = queue.poll(timeout, unit);
    if (connection != null) {
      onWaited.accept(System.nanoTime() - began);
    } else if (unit.toMillis(timeout) > 1) {
      // A shorter one is the pool waiting out the rest of its time, which was counted.
      meter.timedOut(System.nanoTime() - began);
    }
    return connection;
  }

  @Override
  public PooledConnection poll() {
    return queue.poll();
  }

  @Override
  public Future<PooledConnection> pollAsync() {
    if (queue instanceof FairBlockingQueue<PooledConnection> fair) {
      return fair.pollAsync();
    }
    throw new UnsupportedOperationException("The pool needs fairQueue=true for this.");
  }

  @Override
  public boolean offer(PooledConnection connection) {
    return queue.offer(connection);
  }

  @Override
  public boolean remove(Object connection) {
    return queue.remove(connection);
  }

  @Override
  public boolean contains(Object connection) {
    return queue.contains(connection);
  }

  @Override
  public int size() {
    return queue.size();
  }

  @Override
  public boolean isEmpty() {
    return queue.isEmpty();
  }

  @Override
  public Iterator<PooledConnection> iterator() {
    return queue.iterator();
  }
}
