#include <jni.h>
#include <iostream>
#include <stdexcept>

static void fail(JNIEnv *env, jobject action) {
    env->CallVoidMethod(action, env->GetMethodID(env->GetObjectClass(action), "run", "()V"));
    throw std::runtime_error("unwound");
}

extern "C" JNIEXPORT jint Java_NativeCalls_printFromCpp(JNIEnv *env, jclass, jobject action) {
    try {
        fail(env, action);
    } catch (const std::exception &error) {
        std::cout << error.what() << std::endl;
        return 1;
    }
    return 0;
}
