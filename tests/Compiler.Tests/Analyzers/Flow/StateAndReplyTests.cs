namespace JoinGen.Compiler.Tests.Analyzers.Flow;

/// <summary>JG2004, JG2005 and JG2007. A case with no marks is a near twin that must not report.</summary>
public sealed class StateAndReplyTests
{
    private const string Counter = """
        public C() => S(0);
        public enum Mode { Up, Down }
        [Join] public partial void Add(int by, Mode mode);
        [Join(State = true)] private partial void S(int n);
        private static void Work() => Console.WriteLine();
        [When("Add & S")]
        """;

    private const string Reader = """
        [Join] public partial ValueTask<int> Get();
        [When("Get() & S(n)")] private int Read(int n) { S(n); return n; }
        """;

    [Theory]
    [InlineData("[|R|]", "")]
    [InlineData("R", "if (by < 0) [|return;|] S(n);")]
    [InlineData("R", "if (!(by > 0 && n > 0)) { Work(); [|return;|] } S(n);")]
    [InlineData("R", "if (by < 0) { S(n); return; } S(n + by);")]
    [InlineData("R", "if (by < 0) throw new ArgumentException(); S(n);")]
    [InlineData("R", "if (by < 0) { Environment.FailFast(null); return; } S(n);")]
    [InlineData("R", "if (by < 0) { S(n); return; } if (by > 9) [|return;|] S(n);")]
    [InlineData("R", "n += by; if (n > 9) [|return;|] S(n);")]
    [InlineData("R", "var next = n + by; if (next > 9) [|return;|] S(next);")]
    [InlineData("R", "S(by > 0 ? n : 0);")]
    [InlineData("R", "if (by < 0) S(0); [|S(n)|];")]
    [InlineData("R", "if (by < 0) S(0); if (by >= 0) S(n);")]
    [InlineData("[|R|]", "if (by < 0) S(0); if (by > 0) S(n);")]
    [InlineData("R", "bool low = by < n; if (low) S(0); if (by >= n) S(n);")]
    [InlineData("R", "bool sent = false; if (by < 0) { S(0); sent = true; } if (!sent) S(n);")]
    [InlineData("R", "switch (mode) { case Mode.Up: S(1); break; case Mode.Down: S(0); break; }")]
    [InlineData("[|R|]", "switch (mode) { case Mode.Up: S(1); break; case Mode.Down: break; }")]
    [InlineData("R", "for (int i = 0; i < 3; i++) { if (i == 2) S(n); }")]
    [InlineData("R", "for (int i = 0; i < 3; i++) Work(); if (by < 0) [|return;|] S(n);")]
    [InlineData("R", "foreach (int i in Enumerable.Range(0, n)) { if (i == by) [|return;|] } S(n);")]
    [InlineData("R", "while (true) { if (Random.Shared.Next() > by) { S(n); return; } }")]
    [InlineData("R", "try { if (by < 0) return; await Task.Yield(); } finally { S(n); }")]
    [InlineData("R", "try { await Task.Yield(); S(n); } finally { [|S(n)|]; }")]
    [InlineData("[|R|]", "try { Work(); S(n); } catch (InvalidOperationException) { }")]
    [InlineData("R", "try { Work(); S(n); } catch (InvalidOperationException) { throw; }")]
    [InlineData("R", "try { Work(); S(n); Work(); } catch (Exception e) when (e is FormatException) { S(0); }")]
    [InlineData("R", "try { try { Work(); } finally { try { Work(); } finally { S(n); } } } catch (FormatException) { }")]
    [InlineData("R", "using (new System.IO.MemoryStream()) { lock (this) { S(n); } }")]
    [InlineData("R", "_ = Task.Run(() => S(n));")]
    [InlineData("[|R|]", "_ = Task.Run(() => Work());")]
    [InlineData("R", "Action<int> later = S; later(n);")]
    [InlineData("R", "var self = this; self.S(n);")]
    [InlineData("R", "Put(); void Put() => S(n);")]
    [InlineData("R", "S(0); Put(); void Put() => [|S(n)|];")]
    [InlineData("R", "S((dynamic)n);")]
    public Task State_is_sent_once_on_each_path(string name, string body) =>
        FlowCheck.Run("JG2004", $"{Counter} private async Task {name}(int by, Mode mode, int n) {{ {body} }}");

    [Theory]
    [InlineData("void R(int n) => Put(n); void Put(int n) => S(n);")]
    [InlineData("void R(int n) => Put(n); void Put(int n) { if (n < 0) [|return;|] S(n); }")]
    [InlineData("void R(int n) { Put(n); [|S(n)|]; } void Put(int n) => S(n);")]
    [InlineData("void R(int n) { if (!TryPut(n)) S(0); } bool TryPut(int n) { if (n < 0) return false; S(n); return true; }")]
    [InlineData("void R(int n) { Put(n, true); Put(n, false); } void Put(int n, bool really) { if (really) S(n); }")]
    [InlineData("void R(int n) { if (n < 0) S(0); Put(n); } void Put(int m) { if (m >= 0) S(m); }")]
    [InlineData("void R(int n) => Put(n); void Put(int n) { if (n > 9) Put(n / 2); else S(n); }")]
    [InlineData("void R(int n) { if (n < 0) { Fail(); return; } S(n); } static void Fail() => throw new FormatException();")]
    [InlineData("async Task R(int n) { await Put(n).ConfigureAwait(false); [|S(n)|]; } async Task Put(int n) { await Task.Yield(); S(n); }")]
    [InlineData("void R(int n) => _ = Put(n); async Task Put(int n) { await Task.Yield(); S(n); }")]
    [InlineData("void R(int n) { if (n < 0) { Put(); return; } S(n); } protected virtual void Put() => S(0);")]
    [InlineData("void R(int n) { if (n < 0) { Put(); return; } S(n); } public void Put() => S(0);")]
    [InlineData("void R(int n) { if (n < 0) [|return;|] S(n); } public void Restart() => S(0);")]
    [InlineData("void R(int n) { if (open) S(n); if (closed) S(0); } public bool open, closed;")]
    [InlineData("void R(int n) { open = true; if (open) S(n); } public bool open;")]
    [InlineData("void R() { } public void Release() => S(0);")]
    [InlineData("void R(int n) { if (n > 9) Full(); else S(n); } [Join(State = true)] private partial void Full();")]
    [InlineData("void R(int n) { if (n > 9) Later(n); else S(n); } [Join] private partial void Later(int n); [When(\"Later(n)\")] void Back(int n) => S(n);")]
    [InlineData("void R(int n) { S(n); Enter(); S(n); } [Join] private partial int Enter(); [When(\"Enter() & S(n)\")] int In(int n) => n; public void Exit() => S(0);")]
    [InlineData("[When(\"Add(_, Mode.Up) & S(n) when n > 0\")] void R(int n) { if (n <= 0) [|return;|] S(n); }")]
    public Task State_is_followed_through_helpers_and_may_be_handed_on(string members) => FlowCheck.Run("JG2004", $"{Counter} {members}");

    [Theory]
    [InlineData("S(n) when n > 0")]
    [InlineData("S(> 0 and n)")]
    public Task A_test_that_the_pattern_has_decided_is_no_way_out(string atom) =>
        FlowCheck.Run("JG2004", $"{Counter} void All(int n) => S(n); [When(\"Add(1, _) & {atom}\")] void R(int n) {{ if (n > 0) S(n); }}");

    [Theory]
    [InlineData("void [|R|](int n, Reply<int> r) { }")]
    [InlineData("void R(int n, Reply<int> r) { if (n < 0) [|return;|] r.Return(n); }")]
    [InlineData("void R(int n, Reply<int> r) { if (n < 0) throw new FormatException(); r.Return(n > 0 ? 1 : 0); }")]
    [InlineData("void R(int n, Reply<int> r) { if (n < 0) r.Throw(new FormatException()); [|r.Return(n)|]; }")]
    [InlineData("void R(int n, Reply<int> r) { if (n < 0) r.Throw(new FormatException()); else r.Return(n); }")]
    [InlineData("void R(int n, Reply<int> r) { try { r.Return(Math.Abs(n)); } catch (Exception e) { r.Throw(e); } }")]
    [InlineData("void [|R|](int n, Reply<int> r) { try { r.Return(Math.Abs(n)); } catch (Exception) { } }")]
    [InlineData("void R(int n, Reply<int> r) { if (n < 0) kept.Add(r); else r.Return(n); } readonly List<Reply<int>> kept = [];")]
    [InlineData("void R(int n, Reply<int> r) => Task.Run(() => r.Return(n));")]
    [InlineData("void R(int n, Reply<int> r) { Task.Run(Later); void Later() => r.Return(n); }")]
    [InlineData("void R(int n, Reply<int> r) { var copy = r; copy.Return(n); }")]
    [InlineData("void R(int n, Reply<int> r) { Give(r, n); [|r.Return(n)|]; } static void Give<T>(Reply<T> to, T value) => to.Return(value);")]
    [InlineData("void R(int n, Reply<int> r) => Give(r, n); static void Give<T>(Reply<T> to, T value) => to.Return(value);")]
    [InlineData("void [|R|](Reply<int> r) => Give(r); static void Give(Reply<int> to) { }")]
    [InlineData("void R(Reply<int> r) => Give(r); protected virtual void Give(Reply<int> to) { }")]
    [InlineData("void R(Reply<int> r) => Held(r); [Join] private partial void Held(Reply<int> r); [When(\"Held(r)\")] void [|Drop|](Reply<int> r) { }")]
    [InlineData("int R(int n, Reply<int> r) { r.Return(n); return n; } [When(\"Ask(_){2} -> all\")] void [|Both|](IReadOnlyList<Reply<int>> all) { }")]
    [InlineData("int R(int n, Reply<int> r) { r.Return(n); return n; } [When(\"Ask(_){2} -> all\")] void Both(IReadOnlyList<Reply<int>> all) { foreach (var r in all) r.Return(0); }")]
    public Task A_reply_is_used_once_or_passed_on(string members) => FlowCheck.Run(
        "JG2005", $"[Join] public partial Task<int> Ask(int n); [When(\"Ask({(members.Contains("int n", StringComparison.Ordinal) ? "n" : "_")}) -> r\")] {members}");

    [Theory]
    [InlineData("async Task R() => S(await [|Get()|]);")]
    [InlineData("async Task R(int n) { S(n); await Get(); }")]
    [InlineData("void R() => S([|Get()|].AsTask().GetAwaiter().GetResult());")]
    [InlineData("async Task R(int n) { var next = Get(); await [|next|]; S(n); }")]
    [InlineData("async Task R(int n) { var next = Get(); S(n); await next; }")]
    [InlineData("async Task R(int n) { await Peek(); S(n); } Task Peek() => [|Get()|].AsTask();")]
    [InlineData("void R(int n) { _ = Peek(); S(n); } async Task Peek() => await Get();")]
    [InlineData("Task R(int n) { try { return Get().AsTask(); } finally { S(n); } }")]
    [InlineData("async Task R(int n) { try { await [|Get()|].ConfigureAwait(false); } finally { S(n); } }")]
    [InlineData("async Task R() => S(await new C().Get());")]
    [InlineData("async Task R() => S(await Get()); [When(\"Get() after 1s\")] int Late() => 0;")]
    [InlineData("void R() => S([|Now()|]); [Join] public partial int Now(); [When(\"Now() & ?S(n)\")] int Tell(int n) => n;")]
    public Task A_rule_does_not_wait_for_state_that_it_holds(string members) => FlowCheck.Run("JG2007", $"{Reader} {Counter} {members}");

    [Fact]
    public async Task Messages_use_the_users_names()
    {
        Assert.Equal(
            ["'R' takes the state message 'S' and can end without sending it again, after which no rule that needs it can fire. Send 'S' on each path"],
            await FlowCheck.Run("JG2004", $"{Counter} void [|R|]() {{ }}"));
        Assert.Equal(
            ["'R' waits for 'Get' while it holds 'S', without which no rule for 'Get' can fire. Send 'S' first"],
            await FlowCheck.Run("JG2007", $"{Reader} {Counter} async Task R() => S(await [|Get()|]);"));
    }

    [Theory]
    [InlineData(2, "[|R|]")]
    [InlineData(7, "R")]
    public Task A_rule_past_the_budget_is_not_checked(int depth, string name) => FlowCheck.Run(
        "JG2004",
        $"{Counter} void {name}() => H0(); void H{depth}() {{ }}"
        + string.Concat(Enumerable.Range(0, depth).Select(i => $"void H{i}() {{ {string.Concat(Enumerable.Repeat($"H{i + 1}();", 10))} }}")));
}
