#include <pthread.h>
#include "../programs/jni/support.h"

#define NATIVE(type, name, ...) JNIEXPORT type Java_Edges_##name(JNIEnv *env, jclass self, ##__VA_ARGS__)

static JavaVM *vm;
static JNIEnv *kept;
static int calls;

JNIEXPORT jint JNI_OnLoad(JavaVM *loading, void *reserved) {
    vm = loading;
    (*vm)->GetEnv(vm, (void **) &kept, JNI_VERSION_1_8);
    return JNI_VERSION_1_8;
}

__attribute__((destructor)) static void atExit(void) {
    void *env;
    (*kept)->DeleteGlobalRef(kept, NULL);
    printf("at exit: %d %d\n", (*vm)->GetEnv(vm, &env, JNI_VERSION_1_8), (*kept)->ExceptionCheck(kept));
}

static intptr_t onNewThread(void *(*body)(void *)) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, body, NULL);
    pthread_join(thread, &result);
    return (intptr_t) result;
}

static void *attach(void *unused) {
    void *env;
    return (void *) (intptr_t) (*vm)->AttachCurrentThread(vm, &env, NULL);
}

static void *useEnv(void *unused) { return (*kept)->FindClass(kept, "Edges"); }

static int recurse(volatile char *caller) {
    volatile char frame[100000];
    frame[0] = caller[0];
    return frame[0] ? recurse(frame) + frame[0] : 0;
}

NATIVE(void, empty) {}
NATIVE(jint, count) { return ++calls; }
NATIVE(jint, attach) { return onNewThread(attach); }
NATIVE(void, strayThread) { onNewThread(useEnv); }
NATIVE(void, overflow) { recurse("x"); }
NATIVE(void, fatal) { JNI(FatalError, "giving up"); }
NATIVE(void, leaveLocked, jobject object) { JNI(MonitorEnter, object); }

NATIVE(jobject, misuse, jint which, jobject string) {
    JNINativeMethod malformed = {"empty", "(", NULL};
    switch (which) {
        case 0: return JNI(GetObjectClass, NULL);
        case 1: return JNI(GetSuperclass, string);
        case 2: return JNI(CallObjectMethod, string, NULL);
        case 3: JNI(GetIntField, string, NULL); return NULL;
        case 4: return JNI(GetObjectArrayElement, string, 0);
        case 5: JNI(GetIntArrayElements, JNI(NewByteArray, 4), NULL); return NULL;
        case 6: JNI(RegisterNatives, self, &malformed, 1); return NULL;
        default: return JNI(PopLocalFrame, string);
    }
}
