typedef struct { double x, y; } Point;

void empty(void) {}

long mix(int a, long b, double c, void *d) { return a + b + (long) c + (d != 0); }

Point mirror(Point point) { return (Point) {point.y, point.x}; }

int callBack(int (*callback)(int), int value) { return callback(value); }
