// The Node-API face of an addon. Each Engine has a thread of its own, which runs its commands in
// order, off the event loop, and leads its OpenMP team.

#include "binding/engine.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "binding/arguments.hpp"

namespace scree {
namespace {

struct Call {
  std::string name;
  Arguments arguments;
  Napi::ObjectReference keepAlive;
  Napi::Promise::Deferred promise;
  Report report;
  std::string error;
};

Arguments::Value valueFrom(const Napi::Value& value) {
  if (value.IsNumber() || value.IsBoolean()) return value.ToNumber().DoubleValue();
  if (value.IsString()) return std::vector{value.As<Napi::String>().Utf8Value()};
  if (value.IsArray()) {
    const auto array = value.As<Napi::Array>();
    std::vector<std::string> names(array.Length());
    for (uint32_t index = 0; index < names.size(); ++index)
      names[index] = array.Get(index).As<Napi::String>();
    return names;
  }
  if (value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_float64_array) {
    const auto array = value.As<Napi::Float64Array>();
    return std::span<const double>(array.Data(), array.ElementLength());
  }
  if (value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_uint32_array) {
    const auto array = value.As<Napi::Uint32Array>();
    return std::span<const uint32_t>(array.Data(), array.ElementLength());
  }
  throw Napi::TypeError::New(value.Env(), "the engine cannot take an argument of this type");
}

template <class Number>
Napi::Value arrayFrom(Napi::Env env, Buffer<Number>& column) {
  const size_t length = column.size();
  if (length * sizeof(Number) < size_t{4} << 20) {
    auto array = Napi::TypedArrayOf<Number>::New(env, length);
    std::copy(column.begin(), column.end(), array.Data());
    return array;
  }
  auto* owner = new Buffer<Number>(std::move(column));
  const auto release = [](Napi::Env, void*, Buffer<Number>* numbers) { delete numbers; };
  const auto memory = Napi::ArrayBuffer::New(env, owner->data(), length * sizeof(Number), release, owner);
  return Napi::TypedArrayOf<Number>::New(env, length, memory, 0);
}

// Shared by the JavaScript object and the thread, either of which may end first.
struct Mailbox {
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<Call*> calls;
  bool closing = false, abandoned = false;
  Napi::ThreadSafeFunction replies;
  int pending = 0;  // only touched on the event loop

  void close() {
    const std::scoped_lock lock(mutex);
    closing = true;
    changed.notify_one();
  }
};

void reply(Napi::Env env, Mailbox& mailbox, std::unique_ptr<Call> call) {
  if (--mailbox.pending == 0) mailbox.replies.Unref(env);
  if (!call->error.empty()) {
    call->promise.Reject(Napi::Error::New(env, call->error).Value());
    return;
  }
  Napi::Object result = Napi::Object::New(env);
  for (auto& [name, column] : call->report) {
    result.Set(name, std::visit([&](auto& values) { return arrayFrom(env, values); }, column));
  }
  call->promise.Resolve(result);
}

void serve(const std::shared_ptr<Mailbox>& mailbox) {
  std::unique_ptr<Service> service = makeService();
  std::unique_lock lock(mailbox->mutex);
  while (true) {
    mailbox->changed.wait(lock,
                          [&] { return mailbox->closing || mailbox->abandoned || !mailbox->calls.empty(); });
    if (mailbox->abandoned) return;
    if (mailbox->calls.empty()) break;
    Call* call = mailbox->calls.front();
    mailbox->calls.pop_front();
    lock.unlock();
    try {
      if (call->name == "destroy") {
        service.reset();
      } else {
        call->report = service->run(call->name, call->arguments);
      }
    } catch (const std::bad_alloc&) {
      call->error = "the engine ran out of memory. Use fewer spheres, or a machine with more memory.";
    } catch (const std::exception& failure) {
      call->error = failure.what();
    }
    lock.lock();
    if (mailbox->abandoned) return;
    mailbox->replies.NonBlockingCall(call, [mailbox](Napi::Env env, Napi::Function, Call* done) {
      reply(env, *mailbox, std::unique_ptr<Call>(done));
    });
  }
  mailbox->replies.Release();
}

class Engine : public Napi::ObjectWrap<Engine> {
 public:
  explicit Engine(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    // When Node shuts down first, the thread must not call back into it.
    const auto abandon = [mailbox = mailbox_](Napi::Env) {
      const std::scoped_lock lock(mailbox->mutex);
      mailbox->abandoned = true;
      mailbox->changed.notify_one();
    };
    mailbox_->replies = Napi::ThreadSafeFunction::New(info.Env(), Napi::Function(), "scree", 0, 1, abandon);
    mailbox_->replies.Unref(info.Env());
    std::thread(serve, mailbox_).detach();
  }

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine() override { mailbox_->close(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Engine",
                       {InstanceMethod<&Engine::call>("call"), InstanceMethod<&Engine::free>("free")});
  }

 private:
  void free(const Napi::CallbackInfo& info) { info[0].As<Napi::ArrayBuffer>().Detach(); }

  // call(name, arguments): a promise of a report. After "destroy" the thread ends.
  Napi::Value call(const Napi::CallbackInfo& info) {
    const Napi::Env env = info.Env();
    if (destroyed_) throw Napi::Error::New(env, "the engine is closed");
    const std::string name = info[0].As<Napi::String>();
    const auto given = info[1].As<Napi::Object>();
    Arguments arguments;
    const Napi::Array keys = given.GetPropertyNames();
    for (uint32_t index = 0; index < keys.Length(); ++index) {
      const Napi::Value value = given.Get(keys.Get(index));
      if (!value.IsUndefined()) arguments.values[keys.Get(index).As<Napi::String>()] = valueFrom(value);
    }
    const Napi::Promise::Deferred promise(env);
    if (mailbox_->pending++ == 0) mailbox_->replies.Ref(env);
    destroyed_ = name == "destroy";
    {
      const std::scoped_lock lock(mailbox_->mutex);
      mailbox_->calls.push_back(
          new Call{name, std::move(arguments), Napi::Persistent(given), promise, {}, {}});
      mailbox_->closing = destroyed_;
    }
    mailbox_->changed.notify_one();
    return promise.Promise();
  }

  std::shared_ptr<Mailbox> mailbox_ = std::make_shared<Mailbox>();
  bool destroyed_ = false;
};

}  // namespace

Napi::Function defineEngine(Napi::Env env) { return Engine::define(env); }

}  // namespace scree
