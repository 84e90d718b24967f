using System.Globalization;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Compiler.Tests.Analyzers;

/// <summary>Each mistake gives one error of ours, on the right characters, and none of the compiler's.</summary>
public sealed class ErrorTests
{
    private const string Channels = """
        public enum Color { Red, Green }
        public sealed record Order(int Id, decimal Total);
        public int Region { get; } = 1;
        [Join] public partial void Put(int item);
        [Join] public partial void Tag(string item);
        [Join] public partial void Paint(Color color);
        [Join] public partial void Placed(Order order);
        [Join] public partial ValueTask<int> Take();
        [Join] public partial ValueTask Wait();
        [Join(State = true)] public partial void Count(int n);
        [Join(State = true, Key = nameof(id))] public partial void Row(int id, string text);
        [Join(Limit = 1, FullMode = JoinFullMode.DropOldest)] public partial void Latest(int n);
        [Join(Limit = 1, FullMode = JoinFullMode.Wait)] public partial ValueTask Push(int n, CancellationToken token);
        [Join] public partial ValueTask Fetch(long id, CancellationToken token);
        public Order Last { get; } = new(1, 1);
        [Join] public static partial int Size(object value);

        """;

    [Theory]
    [InlineData("JG1001", "Put(_) [|Wait|]()", "", "Expected '&', 'when' or the end of the pattern, not 'Wait'")]
    [InlineData("JG1001", "Put(_) [|&|]", "", "Expected the name of a channel")]
    [InlineData("JG1001", "Put(_) [|&&|] Wait()", "", "not '&&'")]
    [InlineData("JG1001", "Put[|(|]_", "", "This '(' is not closed")]
    [InlineData("JG1001", "Put(1 +[|)|]", "", "not valid C#")]
    [InlineData("JG1001", "Put(_) [|when|]", "", "Expected a condition")]
    [InlineData("JG1001", "Put(x) when x > 0[|;|] } class Evil {", "int x", "not valid C#")]
    [InlineData("JG1001", "Put(_) after [|5min|]", "", "not '5min'")]
    [InlineData("JG1005", "Put([|all|]){3}", "List<int> all", "make it 'IReadOnlyList<int>'")]
    [InlineData("JG1001", "Put(_) after [|5|] s", "", "Expected a duration")]
    [InlineData("JG1001", "Put([|==|] 1)", "", "not valid C#")]
    [InlineData("JG1002", "[|Pot|](_)", "", "Did you mean 'Put'?")]
    [InlineData("JG1002", "Put(_) & [|Zebra|]()", "", "Declare it with [Join]")]
    [InlineData("JG1002", "[|Region|]()", "", "is not a channel")]
    [InlineData("JG1003", "Put([|itme|])", "int item", "Did you mean 'item'?")]
    [InlineData("JG1003", "Put([|x|])", "", "occurs only once")]
    [InlineData("JG1003", "Put([|Region|])", "", "Did you mean 'this.Region'?")]
    [InlineData("JG1003", "Paint([|Red|])", "", "Did you mean 'Color.Red'?")]
    [InlineData("JG1003", "Take() -> [|reply|]", "", "Add one of type 'Reply<int>'")]
    [InlineData("JG1004", "Put[|(1, 2)|]", "", "Write 'Put(item)'")]
    [InlineData("JG1005", "Put([|\\\"one\\\"|])", "", "cannot be compared with \"one\"")]
    [InlineData("JG1005", "Put([|null|])", "", "cannot be compared with null")]
    [InlineData("JG1005", "Put([|string|] s)", "", "cannot be tested for 'string'")]
    [InlineData("JG1005", "Put([|item|])", "string item", "'item' is 'int' here")]
    [InlineData("JG1005", "Put(k) & Tag([|k|])", "", "cannot be compared")]
    [InlineData("JG1005", "Put([|[1]|])", "", "list pattern")]
    [InlineData("JG1005", "Placed([|(1, 2, 3)|])", "", "no Deconstruct method with 3 parts")]
    [InlineData("JG1005", "Tag(this.[|Region|])", "", "cannot be compared")]
    [InlineData("JG1005", "Put(_) after this.[|Region|]", "", "must be 'TimeSpan'")]
    [InlineData("JG1006", "Put(_)", "int [|other|]", "gives no value to 'other'")]
    [InlineData("JG1006", "Wait()", "Reply [|done|]", "Write '-> done'")]
    [InlineData("JG1007", "Put(_) & [|Take()|]", "", "expects 'int'")]
    [InlineData("JG1008", "Take() -> [|reply|]", "Reply<string> reply", "must be 'Reply<int>'")]
    [InlineData("JG1008", "Wait(){2} -> [|all|]", "Reply all", "must be 'IReadOnlyList<Reply>'")]
    [InlineData("JG1013", "Put(1 or [|x|])", "int x", "cannot stand under 'or' or 'not'")]
    [InlineData("JG1013", "[|Put(_)|] -> reply", "Reply reply", "is one-way")]
    [InlineData("JG1013", "[|Size(_)|] -> r", "Reply<int> r", "is static")]
    [InlineData("JG1013", "Put(_) & [|?Wait()|]", "", "cannot be read")]
    [InlineData("JG1013", "Put(_) & [|!Count(1)|]", "", "Write '_' for each argument")]
    [InlineData("JG1013", "Put(_) & [|!Count(_){2}|]", "", "no count and no 'after'")]
    [InlineData("JG1013", "Put(id) & [|!Row(id, _) after 1s|]", "", "no count and no 'after'")]
    [InlineData("JG1013", "Put(_) & [|!Row(_, _)|]", "", "Write a constant, a 'this.member' or a variable of another atom for 'id'")]
    [InlineData("JG1013", "Put(_) & [|!Row(> 1, _)|]", "", "claims one key")]
    [InlineData("JG1013", "Put(_) & [|!Row(var id, _)|]", "", "Bind it in another atom")]
    [InlineData("JG1013", "Fetch(id) & [|!Row(id, _)|]", "", "to a value of type 'int'")]
    [InlineData("JG1013", "[|!Count(_)|]", "", "at least one message")]
    [InlineData("JG1013", "[|using Put(_)|]", "", "or an 'after' on what it borrows")]
    [InlineData("JG1013", "Put(_) & [|using Wait()|]", "", "cannot come back")]
    [InlineData("JG1013", "Put(_) & [|using Latest(_)|]", "", "drops its oldest")]
    [InlineData("JG1013", "Put(_) & [|using Tag(_){2} after 1s|]", "", "borrowed group takes no 'after'")]
    [InlineData("JG1013", "[|Push(_)|] -> reply", "Reply reply", "goes on once there is room")]
    [InlineData("JG1013", "[|Fetch(_, token)|] & Wait()", "CancellationToken token", "no other caller")]
    [InlineData("JG1013", "[|Fetch(_, token){2}|]", "CancellationToken token", "the token of one caller")]
    [InlineData("JG1013", "Fetch(_, [|{ CanBeCanceled: true }|])", "", "cannot be tested")]
    [InlineData("JG1004", "Push[|(_, token)|]", "CancellationToken token", "does not take 2 arguments")]
    [InlineData("JG1001", "Put(_) & ?[|using|] Tag(_)", "", "only one of")]
    [InlineData("JG1001", "Put(n) [|orderby|]", "int n", "Expected a key to order by")]
    [InlineData("JG1013", "[|oldest Put(_){2}|]", "", "Remove 'oldest'")]
    [InlineData("JG1013", "[|oldest Put(_)|] & ?Put(_)", "", "no other atom of the rule")]
    [InlineData("JG1013", "Put(n) & Count(m) orderby [|n + m|]", "", "variables of one atom")]
    [InlineData("JG1013", "Put(n){2} & Wait() orderby [|n|]", "int n", "neither a group nor an absence")]
    [InlineData("JG1005", "Placed(order) & Wait() orderby [|order|] descending", "", "has no order")]
    [InlineData("JG1005", "Row(id, text) & Wait() orderby [|(id, text)|]", "", "is a tuple")]
    [InlineData("JG1005", "Placed(order) & Wait() orderby [|order.Totl|]", "", "has no type")]
    [InlineData("JG1005", "Put(n) after [|n|]", "", "must be 'TimeSpan'")]
    [InlineData("JG1005", "Put(_) after this.Last.[|Id|]", "", "must be 'TimeSpan'")]
    [InlineData("JG1015", "Put(_) after [|delay|]", "", "not a variable of this atom")]
    [InlineData("JG1015", "Put(this.Last.[|Idd|])", "", "Did you mean 'Id'?")]
    [InlineData("JG1013", "[|?Put(_) & !Tag(_)|]", "", "at least one message")]
    [InlineData("JG1013", "[|Put(_){0,}|]", "", "at least one message")]
    [InlineData("JG1013", "Put(_)[|{3,2}|]", "", "no less than the least")]
    [InlineData("JG1013", "Wait() & !Put([|x|])", "int x", "has no value")]
    [InlineData("JG1014", "Put & [|Tag|]", "", "both have a parameter named 'item'")]
    [InlineData("JG1015", "Placed({ [|Totl|]: 1 })", "", "Did you mean 'Total'?")]
    [InlineData("JG1015", "Paint([|Color.Rde|])", "", "Did you mean 'Color.Red'?")]
    [InlineData("JG1015", "Placed([|Ordre|] o)", "", "Did you mean 'Order'?")]
    [InlineData("JG1015", "Put(this.[|Regoin|])", "", "Did you mean 'Region'?")]
    [InlineData("JG1015", "Put(x) & Put(> [|x|])", "int x", "Compare variables in a guard")]
    [InlineData("JG1016", "Put(_) after [|99999999999d|]", "", "longer than a TimeSpan")]
    public Task InPattern(string id, string pattern, string parameters, string says) =>
        AssertError(id, Marked.InClass($"{Channels}[When(\"{pattern}\")] private void R({parameters}) {{ }}"), says);

    [Theory]
    [InlineData("JG1007", "[When(\"Take() & [|Take()|]\")] private int R() => 1;", "gets no reply")]
    [InlineData("JG1006", "[When(\"Put(item)\")] private void R([FromScope] int [|item|]) { }", "is marked [FromScope]")]
    [InlineData("JG1008", "[When(\"[|Take()|]\")] private string R() => \"\";", "gives 'string'")]
    [InlineData("JG1010", "[Join] public partial void F(ref int [|x|]);", "cannot be ref")]
    [InlineData("JG1010", "[Join] public partial void F(out int [|x|]);", "cannot be ref")]
    [InlineData("JG1010", "[Join] public partial void F(scoped Span<int> [|x|]);", "cannot be ref")]
    [InlineData("JG1010", "[Join] public partial void [|F|]<T>(T x) where T : class, new();", "cannot be generic")]
    [InlineData("JG1010", "[Join] public void [|F|]() { }", "without a body")]
    [InlineData("JG1010", "[Join] public partial void [|F|](); public partial void F() { }", "without a body")]
    [InlineData("JG1010", "[Join(State = true)] public partial Task [|F|]();", "must be one-way")]
    [InlineData("JG1010", "[Join(Limit = -1)] public partial void [|F|]();", "cannot be negative")]
    [InlineData("JG1010", "[Join(State = true, Key = \"a, b\")] public partial void [|F|](int a, int b);", "pass a tuple or a record")]
    [InlineData("JG1010", "[Join(Key = \"a\")] public partial void [|F|](int a);", "Add State = true")]
    [InlineData("JG1010", "[Join(LimitFrom = \"Last\")] public partial void [|F|]();", "must name an int")]
    [InlineData("JG1010", "[Join(Limit = 1, LimitFrom = \"Region\")] public partial void [|F|]();", "Remove one")]
    [InlineData("JG1010", "[Join(FullMode = JoinFullMode.DropWrite)] public partial void [|F|]();", "never full")]
    [InlineData("JG1010", "[Join(State = true, FullMode = JoinFullMode.DropOldest)] public partial void [|F|]();", "in place of State")]
    [InlineData("JG1010", "[Join(Limit = 1, FullMode = JoinFullMode.Wait)] public partial void [|F|]();", "plain Task or ValueTask")]
    [InlineData("JG1010", "[Join(Limit = 1, FullMode = JoinFullMode.Wait)] public partial Task<int> [|F|]();", "plain Task or ValueTask")]
    [InlineData("JG1010", "[Join(Limit = 0, FullMode = JoinFullMode.Wait)] public partial Task [|F|]();", "at least 1")]
    [InlineData("JG1010", "[Join(Limit = 1, FullMode = JoinFullMode.DropOldest)] public partial Task [|F|]();", "cannot drop")]
    [InlineData("JG1010", "[Join(Limit = 1, FullMode = (JoinFullMode)9)] public partial void [|F|]();", "must be Throw, Wait")]
    [InlineData("JG1013", "public JoinChannel Fork { get; } = new(); [When(\"Put(_) & [|using Fork()|]\")] private void R() { }", "is an open channel")]
    [InlineData("JG1010", "[Join] public partial void [|Put|](string text);", "number of parameters")]
    [InlineData("JG1012", "[When(\"Put(_)\")] private async void [|R|]() => await Task.Yield();", "async void")]
    [InlineData("JG1012", "[When(\"Put(_)\")] private void [|R|]<T>() { }", "cannot be generic")]
    [InlineData("JG1013", "[When(\"[|Size(_) & Put(_)|]\")] private static int R() => 1;", "have one atom")]
    [InlineData("JG1013", "[When(\"[|Size(_)|]\")] private int R() => 1;", "must be static too")]
    [InlineData("JG1017", "public JoinOptions A { get; } = new(); public JoinOptions [|B|] { get; } = new();", "both 'A' and 'B'")]
    public Task InDeclaration(string id, string member, string says) => AssertError(id, Marked.InClass(Channels + member), says);

    [Theory]
    [InlineData("JG1009", "public partial struct [|S|] { [Join] public partial void A(); }", "is a struct")]
    [InlineData("JG1009", "public partial record [|S|] { [Join] public partial void A(); }", "is a record")]
    [InlineData("JG1009", "public partial interface [|I|] { [Join] public partial void A(); }", "is not a class")]
    [InlineData("JG1002", "public class NoChannels { [When(\"[|A|]()\")] private void R() { } }", "no channel named 'A'")]
    [InlineData("JG1011", "public partial class B { [Join] public partial void A(); [When(\"A()\")] private void Own() { } } public partial class D : B { [When(\"[|A|]()\")] private void R() { } }", "base class 'B'")]
    public Task InType(string id, string source, string says) => AssertError(id, source, says);

    [Theory]
    [InlineData(""" "Tag(\"a\\b\u0041\") & [|Pot|](_)" """)]
    [InlineData(""" @"Tag(""a"") & [|Pot|](_)" """)]
    [InlineData("\"\"\"Tag(\"a\") & [|Pot|](_)\"\"\"")]
    [InlineData("\"\"\"\n    Tag(\"a\")\n      & [|Pot|](_)\n    \"\"\"")]
    [InlineData("\"\"\"\r\n    Tag(\"a\")\r\n    & [|Pot|](_)\r\n    \"\"\"")]
    [InlineData(""" "Tag(_)", "[|Pot|](_)" """)]
    [InlineData(""" nameof(Tag) + "(_) & [|Pot|](_)" """)]
    [InlineData(""" $"{nameof(Placed)}({{ Id: 1 }}) & [|Pot|](_)" """)]
    public Task UnderlinesInsideEveryKindOfString(string argument) => AssertError("JG1002", Marked.InClass($"{Channels}[When({argument})] private void R() {{ }}"), "'Pot'");

    [Theory]
    [InlineData(""" "Put(x) when x > [|missing|]" """)]
    [InlineData(""" "Put(x) when \"a\\b\".Length > x && [|missing|]" """)]
    [InlineData("\"\"\"\n    Put(x) when x > 0 // a comment\n      && [|missing|]\n    \"\"\"")]
    public void TheCompilersErrorInAGuardLandsInsideTheString(string argument)
    {
        string marked = Marked.InClass($"{Channels}[When({argument})] private void R(int x) {{ }}");
        string source = Marked.Strip(marked);

        Diagnostic error = Assert.Single(new UserProject(source).CompilerDiagnostics);

        FileLinePositionSpan place = error.Location.GetMappedLineSpan();
        Assert.Equal(("CS0103", "File0.cs"), (error.Id, place.Path));
        Assert.Equal(new TextSpan(marked.IndexOf("[|", StringComparison.Ordinal), "missing".Length), SourceText.From(source).Lines.GetTextSpan(place.Span));
    }

    [Theory]
    [InlineData("Put(_) & ", 32, "Put(_)", "32 atoms")]
    [InlineData("Put(_) when ", 400, "true", "4096 characters")]
    [InlineData("Put((", 20, "", "32 brackets")]
    public async Task RefusesPastALimit(string part, int times, string end, string says)
    {
        var project = new UserProject(Marked.InClass($"{Channels}[When(\"{string.Concat(Enumerable.Repeat(part, times))}{end}\")] private void R() {{ }}"));

        Diagnostic error = Assert.Single(await project.AnalyzeAsync());

        Assert.Equal("JG1016", error.Id);
        Assert.Contains(says, error.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AChannelOfABrokenClassThrows()
    {
        var project = new UserProject("""
            public partial class C { [Join] public partial void A(); [When("B()")] private void R() { } }
            public static class Demo { public static string Run() { new C().A(); return ""; } }
            """);

        Assert.Contains("C has errors", (await Assert.ThrowsAsync<InvalidOperationException>(() => project.RunAsync())).Message, StringComparison.Ordinal);
    }

    private static async Task AssertError(string id, string marked, string says)
    {
        string source = Marked.Strip(marked);
        var project = new UserProject(source);

        Diagnostic error = Assert.Single(await project.AnalyzeAsync());

        Assert.Equal((id, DiagnosticSeverity.Error), (error.Id, error.Severity));
        Assert.Equal(marked, Marked.Apply(source, [error]));
        Assert.Contains(says, error.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        Assert.Empty(project.CompilerDiagnostics);
    }
}
