#include <errno.h>
#include "support.h"

#define NATIVE(type, name, ...) JNIEXPORT type Java_NativeFunctions_##name(JNIEnv *env, jclass self, ##__VA_ARGS__)
#define OBJECT "Ljava/lang/Object;"

static const char *text(JNIEnv *env, jstring string) { return string == NULL ? NULL : JNI(GetStringUTFChars, string, NULL); }

static void add(JNIEnv *env, jobject list, jobject value) {
    JNI(CallBooleanMethod, list, JNI(GetMethodID, JNI(FindClass, "java/util/List"), "add", "(" OBJECT ")Z"), value);
}

/* The nine ways to call a method that takes an int. Each result goes to SHOW. */
#define CALL_ALL(Type, descriptor, SHOW) { \
    jmethodID id = JNI(GetMethodID, base, #Type, "(I)" descriptor); \
    jmethodID fixed = JNI(GetStaticMethodID, base, "s" #Type, "(I)" descriptor); \
    jvalue array[] = {{.i = 3}}; \
    va_list copy; \
    SHOW(JNI(Call##Type##Method, object, id, 1)); \
    va_copy(copy, list); SHOW(JNI(Call##Type##MethodV, object, id, copy)); va_end(copy); \
    SHOW(JNI(Call##Type##MethodA, object, id, array)); \
    SHOW(JNI(CallNonvirtual##Type##Method, object, base, id, 1)); \
    va_copy(copy, list); SHOW(JNI(CallNonvirtual##Type##MethodV, object, base, id, copy)); va_end(copy); \
    SHOW(JNI(CallNonvirtual##Type##MethodA, object, base, id, array)); \
    SHOW(JNI(CallStatic##Type##Method, base, fixed, 7)); \
    va_copy(copy, list); SHOW(JNI(CallStatic##Type##MethodV, base, fixed, copy)); va_end(copy); \
    SHOW(JNI(CallStatic##Type##MethodA, base, fixed, array)); }
#define SHOW_NUMBER(value) add(env, results, format(env, "%.19Lg", (long double) value))
#define SHOW_OBJECT(value) add(env, results, value)
#define SHOW_NOTHING(value) value
#define CALL_PRIMITIVE(Type, type, descriptor) CALL_ALL(Type, descriptor, SHOW_NUMBER)

static void callAll(JNIEnv *env, jobject object, jclass base, jobject results, ...) {
    va_list list;
    va_start(list, results);
    PRIMITIVES(CALL_PRIMITIVE)
    CALL_ALL(Object, OBJECT, SHOW_OBJECT)
    CALL_ALL(Void, "V", SHOW_NOTHING)
    va_end(list);
}

NATIVE(void, callAll, jobject object, jclass base, jobject results) { callAll(env, object, base, results, 2); }

static jobject newObjectV(JNIEnv *env, jclass type, jmethodID id, ...) {
    va_list list;
    va_start(list, id);
    jobject object = JNI(NewObjectV, type, id, list);
    va_end(list);
    return object;
}

NATIVE(jobjectArray, construct, jclass base) {
    jmethodID id = JNI(GetMethodID, base, "<init>", "(ZBCSIJFD" OBJECT "FDFDFDFDI)V");
    jobjectArray made = JNI(NewObjectArray, 3, base, NULL);
    jstring object = format(env, "object");
#define MANY 2, -2, 0xfffd, -4, -5, -(6LL << 40), 7.5f, 8.25, object, 1.f, 2., 3.f, 4., 5.f, 6., 7.f, 8., 9
    JNI(SetObjectArrayElement, made, 0, JNI(NewObject, base, id, MANY));
    JNI(SetObjectArrayElement, made, 1, newObjectV(env, base, id, MANY));
    jvalue a[18];
    memset(a, 0x55, sizeof a);
    a[0].z = 0, a[1].b = -2, a[2].c = 3, a[3].s = -4, a[4].i = 5, a[5].j = -6, a[6].f = 7, a[7].d = 8, a[8].l = object;
    for (int i = 9; i < 17; i += 2) a[i].f = i, a[i + 1].d = -i;
    a[17].i = 17;
    JNI(SetObjectArrayElement, made, 2, JNI(NewObjectA, base, id, a));
    return made;
}

NATIVE(jobject, allocate, jclass type) { return JNI(AllocObject, type); }

NATIVE(jobject, method, jclass type, jstring name, jstring descriptor, jboolean isStatic) {
    jmethodID id = (isStatic ? (*env)->GetStaticMethodID : (*env)->GetMethodID)(env, type, text(env, name), text(env, descriptor));
    return id == NULL ? NULL : JNI(ToReflectedMethod, type, id, isStatic);
}

NATIVE(jobject, callReflected, jobject method, jobject receiver) {
    return JNI(CallObjectMethod, receiver, JNI(FromReflectedMethod, method));
}

NATIVE(jint, mismatched, jobject object) {
    jclass type = JNI(GetObjectClass, object);
    JNI(CallVoidMethod, object, JNI(GetMethodID, type, "Object", "(I)" OBJECT), 1);
    return JNI(CallIntMethod, object, JNI(GetMethodID, type, "Short", "(I)S"), 5);
}

/* Swaps each instance field with its static twin. */
#define SWAP_FIELDS(Type, type, descriptor) { \
    jfieldID own = JNI(GetFieldID, base, #Type, descriptor), shared = JNI(GetStaticFieldID, base, "s" #Type, descriptor); \
    type before = JNI(Get##Type##Field, object, own); \
    JNI(Set##Type##Field, object, own, JNI(GetStatic##Type##Field, base, shared)); \
    JNI(SetStatic##Type##Field, base, shared, before); }

NATIVE(void, copyFields, jobject object, jclass base) { PRIMITIVES(SWAP_FIELDS) SWAP_FIELDS(Object, jobject, OBJECT) }

NATIVE(jobject, field, jclass type, jstring name, jstring descriptor, jboolean isStatic) {
    jfieldID id = (isStatic ? (*env)->GetStaticFieldID : (*env)->GetFieldID)(env, type, text(env, name), text(env, descriptor));
    return id == NULL ? NULL : JNI(ToReflectedField, type, id, isStatic);
}

NATIVE(jobject, readStatic, jobject field) { return JNI(GetStaticObjectField, self, JNI(FromReflectedField, field)); }

NATIVE(jclass, find, jstring name) { return JNI(FindClass, text(env, name)); }

NATIVE(jclass, define, jstring name, jobject loader, jbyteArray array) {
    jbyte *bytes = JNI(GetByteArrayElements, array, NULL);
    jclass type = JNI(DefineClass, text(env, name), loader, bytes, JNI(GetArrayLength, array));
    JNI(ReleaseByteArrayElements, array, bytes, JNI_ABORT);
    return type;
}

NATIVE(jobjectArray, describe, jclass type, jclass other, jobject object) {
    jobject facts[] = {JNI(GetSuperclass, type), JNI(GetModule, type), JNI(GetObjectClass, object),
                       format(env, "%d %d %d %d", JNI(IsAssignableFrom, type, other), JNI(IsAssignableFrom, type, type),
                              JNI(IsInstanceOf, object, type), JNI(IsInstanceOf, NULL, type))};
    jobjectArray array = JNI(NewObjectArray, 4, JNI(FindClass, "java/lang/Object"), NULL);
    for (int i = 0; i < 4; i++) JNI(SetObjectArrayElement, array, i, facts[i]);
    return array;
}

NATIVE(jstring, roundTrips, jstring string, jobjectArray copies) {
    jsize length = JNI(GetStringLength, string);
    jboolean isCopy = 0;
    const char *bytes = JNI(GetStringUTFChars, string, &isCopy);
    const jchar *units = JNI(GetStringChars, string, NULL);
    JNI(SetObjectArrayElement, copies, 0, JNI(NewStringUTF, bytes));
    JNI(SetObjectArrayElement, copies, 1, JNI(NewString, units, length));
    unsigned hash = 0;
    for (const char *at = bytes; *at != 0; at++) hash = 31 * hash + *at;
    JNI(ReleaseStringUTFChars, string, bytes);
    JNI(ReleaseStringChars, string, units);

    jchar *copy = malloc(2 * length + 2);
    units = JNI(GetStringCritical, string, NULL);
    memcpy(copy, units, 2 * length);
    JNI(ReleaseStringCritical, string, units);
    JNI(SetObjectArrayElement, copies, 2, JNI(NewString, copy, length));
    free(copy);
    return format(env, "%d %d %x %d", length, JNI(GetStringUTFLength, string), hash, isCopy);
}

NATIVE(jstring, fromBytes, jbyteArray bytes) { return JNI(NewStringUTF, (char *) JNI(GetByteArrayElements, bytes, NULL)); }

NATIVE(jint, errnoAfterRelease, jstring path) {
    const char *bytes = text(env, path);
    fopen(bytes, "r");
    JNI(ReleaseStringUTFChars, path, bytes);
    return errno;
}

NATIVE(jstring, region, jstring string, jint start, jint length, jboolean isUtf) {
    jchar buffer[16];
    memset(buffer, '?', sizeof buffer);
    if (isUtf) JNI(GetStringUTFRegion, string, start, length, (char *) buffer);
    else JNI(GetStringRegion, string, start, length, buffer);
    if (JNI(ExceptionCheck)) return NULL;
    return isUtf ? JNI(NewStringUTF, (char *) buffer) : JNI(NewString, buffer, length);
}

#define FILL_ARRAY(Type, type, descriptor) { \
    type values[] = {1, sizeof(type) == 1 ? 0 : 70}, back[2]; \
    jarray array = JNI(New##Type##Array, 5); \
    JNI(Set##Type##ArrayRegion, array, 1, 2, values); \
    JNI(Get##Type##ArrayRegion, array, 1, 2, back); \
    type *elements = JNI(Get##Type##ArrayElements, array, NULL); \
    elements[3] = back[1], elements[JNI(GetArrayLength, array) - 1] = elements[1]; \
    JNI(Release##Type##ArrayElements, array, elements, 0); \
    JNI(SetObjectArrayElement, all, count++, array); }

NATIVE(jobjectArray, primitiveArrays) {
    jobjectArray all = JNI(NewObjectArray, 8, JNI(FindClass, "java/lang/Object"), NULL);
    int count = 0;
    PRIMITIVES(FILL_ARRAY)
    return all;
}

NATIVE(void, release, jintArray array, jint mode) {
    jboolean isCopy = 0;
    jint *values = JNI(GetIntArrayElements, array, &isCopy);
    values[0] = 10 + isCopy;
    JNI(ReleaseIntArrayElements, array, values, mode);
    if (mode != JNI_COMMIT) return;
    values[1] = 20;
    JNI(ReleaseIntArrayElements, array, values, JNI_ABORT);
}

NATIVE(void, copyRegion, jlongArray array, jint start, jint length) {
    jlong buffer[3];
    JNI(GetLongArrayRegion, array, start, length, buffer);
}

NATIVE(jobjectArray, newObjects, jint length, jclass type, jobject initial) { return JNI(NewObjectArray, length, type, initial); }
NATIVE(jbyteArray, newBytes, jint length) { return JNI(NewByteArray, length); }

NATIVE(jobject, swap, jobjectArray array, jint index, jobject value) {
    jobject before = JNI(GetObjectArrayElement, array, index);
    if (!JNI(ExceptionCheck)) JNI(SetObjectArrayElement, array, index, value);
    return before;
}

NATIVE(void, addCritically, jintArray to, jintArray from, jobject meanwhile) {
    jsize length = JNI(GetArrayLength, to);
    jint *sums = JNI(GetPrimitiveArrayCritical, to, NULL), *terms = JNI(GetPrimitiveArrayCritical, from, NULL);
    if (meanwhile != NULL) run(env, meanwhile);
    for (int i = 0; i < length; i++) sums[i] += terms[i];
    JNI(ReleasePrimitiveArrayCritical, from, terms, JNI_ABORT);
    JNI(ReleasePrimitiveArrayCritical, to, sums, 0);
}

NATIVE(void, raise, jclass type, jstring message) { JNI(ThrowNew, type, text(env, message)); }

NATIVE(jobject, intercept, jobject action, jint how) {
    jmethodID toString = JNI(GetMethodID, self, "toString", "()Ljava/lang/String;");
    run(env, action);
    jboolean wasPending = JNI(ExceptionCheck);
    jthrowable thrown = JNI(ExceptionOccurred);
    if (how == 0) return thrown;
    if (how == 1) JNI(ExceptionDescribe);
    else if (how == 2) JNI(CallObjectMethod, thrown, toString);
    else JNI(ExceptionClear);
    if (how == 3) JNI(Throw, thrown);
    return format(env, "%d %d %d", wasPending, JNI(ExceptionCheck), JNI(ExceptionOccurred) == NULL);
}

static jobject strong, weak;

NATIVE(void, keep, jobject first, jobject second) {
    strong = JNI(NewGlobalRef, first);
    weak = JNI(NewWeakGlobalRef, second);
}

NATIVE(jobject, kept, jboolean isWeak) { return !isWeak ? strong : JNI(IsSameObject, weak, NULL) ? NULL : JNI(NewLocalRef, weak); }

NATIVE(void, drop) {
    JNI(DeleteGlobalRef, strong);
    JNI(DeleteWeakGlobalRef, weak);
}

NATIVE(jstring, kinds, jobject argument) {
    jobject all[] = {self, argument, JNI(NewLocalRef, argument), JNI(NewGlobalRef, argument), JNI(NewWeakGlobalRef, argument), NULL};
    char kinds[7] = {0};
    for (int i = 0; i < 6; i++) kinds[i] = '0' + JNI(GetObjectRefType, all[i]);
    return format(env, "%s %d %d %d %d %d", kinds, JNI(IsSameObject, all[3], all[4]), JNI(IsSameObject, self, argument),
                  JNI(NewGlobalRef, NULL) == NULL, JNI(EnsureLocalCapacity, 100), JNI(EnsureLocalCapacity, -1));
}

NATIVE(jint, churn, jint count, jint size) {
    jint sum = 0;
    jarray previous = JNI(NewByteArray, 0);
    for (int i = 0; i < count; i++) {
        jarray next = JNI(NewByteArray, size + i);
        if (next == NULL) return -1;
        sum += JNI(GetArrayLength, previous);
        JNI(DeleteLocalRef, previous);
        previous = next;
    }
    return sum;
}

NATIVE(jint, hoard, jint count, jobject meanwhile) {
    jarray all[count];
    for (int i = 0; i < count; i++) all[i] = JNI(NewByteArray, i);
    for (int i = 0; i < count; i += 3) JNI(DeleteLocalRef, all[i]);
    for (int i = 0; i < count; i += 3) all[i] = JNI(NewByteArray, i);
    run(env, meanwhile);
    jint right = 0;
    for (int i = 0; i < count; i++) right += JNI(GetArrayLength, all[i]) == i;
    return right;
}

NATIVE(jobject, framed, jobject meanwhile) {
    jstring outer = format(env, "outer");
    JNI(DeleteLocalRef, format(env, "a hole in the outer frame"));
    JNI(PushLocalFrame, 4);
    jweak inner = JNI(NewWeakGlobalRef, format(env, "inner"));
    JNI(PushLocalFrame, 4);
    jstring result = JNI(PopLocalFrame, JNI(PopLocalFrame, format(env, "result")));
    run(env, meanwhile);
    /* The return pops this one. */
    JNI(PushLocalFrame, 4);
    return format(env, "%s %s %d", text(env, outer), text(env, result), JNI(IsSameObject, inner, NULL));
}

NATIVE(jboolean, forget, jobjectArray holder, jobject meanwhile) {
    jobject object = JNI(GetObjectArrayElement, holder, 0);
    jweak watch = JNI(NewWeakGlobalRef, object);
    JNI(SetObjectArrayElement, holder, 0, NULL);
    JNI(DeleteLocalRef, object);
    JNI(DeleteLocalRef, holder);
    JNI(DeleteLocalRef, self);
    run(env, meanwhile);
    return JNI(IsSameObject, watch, NULL);
}

NATIVE(jint, enter, jobject object) { return JNI(MonitorEnter, object); }
NATIVE(jint, exit, jobject object) { return JNI(MonitorExit, object); }

#ifdef _WIN32
/* `Unsafe` shares the heap of the Universal C Runtime, which is not the runtime that MinGW links. */
__declspec(dllimport) void *GetModuleHandleA(const char *name);
__declspec(dllimport) void *GetProcAddress(void *module, const char *name);
#define SHARED_MALLOC ((void *(*)(size_t)) GetProcAddress(GetModuleHandleA("ucrtbase"), "malloc"))
#else
#define SHARED_MALLOC malloc
#endif

NATIVE(jlong, malloc, jint size) {
    char *block = SHARED_MALLOC(size);
    for (int i = 0; i < size; i++) block[i] = i * 3;
    return (intptr_t) block;
}

NATIVE(jobject, wrap, jlong address, jlong capacity) { return JNI(NewDirectByteBuffer, (void *) address, capacity); }

NATIVE(jstring, inspect, jobject buffer) {
    char *bytes = JNI(GetDirectBufferAddress, buffer);
    return format(env, "%lld/%d", JNI(GetDirectBufferCapacity, buffer), bytes == NULL ? -1 : bytes[3]);
}
