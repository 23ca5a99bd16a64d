package shop;

import java.util.List;

/** Its variable has the name of one that an inherited method declares. */
public class Rack<R> extends Shelf<List<R>> {
    public void put(int count, R item) { put(java.util.Collections.nCopies(count, item)); }
}
