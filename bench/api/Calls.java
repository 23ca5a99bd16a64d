/** The Java side of the API's benchmark. */
public class Calls {
  public static int add(int a, int b) {
    return a + b;
  }

  /** Each call of this native method is one message to the frame manager, and next to no work. */
  public static int roundTrips(int count) {
    int hidden = 0;
    for (int i = 0; i < count; i++) if (Calls.class.isHidden()) hidden++;
    return count - hidden;
  }
}
