using System.Globalization;
using System.Text;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Compiler.Tests.Generator;

/// <summary>C# that has broken other generators. Each compiles without a warning, with nullable checks on and off, and runs.</summary>
public sealed class ShapeTests
{
    /// <summary>Members that use most of what the generator writes: a key, a state, a guard, a test, a reply and a token.</summary>
    private const string Members = """
        [global::JoinGen.Join(State = true)] public partial void Total(int sum);
        [global::JoinGen.Join] public partial void Put(int key, object item);
        [global::JoinGen.Join] public partial Task<string> Take(int key, CancellationToken token = default);
        [global::JoinGen.When("Total(sum) & Put(key, string item) & Take(key) when item.Length > sum")]
        private string Pass(int sum, string item) { Total(sum + 1); return item; }
        public string Use() { Total(0); Put(1, "ok"); return Take(1).Result; }
        """;

    [Theory]
    [InlineData("public partial class C { # }", "new C()")]
    [InlineData("namespace A.System { public partial class C { # } }", "new A.System.C()")]
    [InlineData("namespace A.JoinGen { public class System; public class CompilerServices; public partial class C { # } }", "new A.JoinGen.C()")]
    [InlineData("public partial class C { class System; class JoinGen; class Line; class Firing; int Pool => 0; # }", "new C()")]
    [InlineData("namespace @class.@event { public partial class @int { # } }", "new @class.@event.@int()")]
    [InlineData("public partial struct S { public partial record R(int X) { public partial interface I<T> { public partial record struct P { public partial class C { # } } } } }", "new S.R.I<int>.P.C()")]
    [InlineData("public static partial class O<T> where T : struct { public partial class C<U> where U : class, IComparable<U> { # } }", "new O<int>.C<string>()")]
    [InlineData("public partial class Box<T> { # } public partial class Box<T, U> { # } public partial class Box { # }", "new Box<int, int>()")]
    [InlineData("public partial class Cat { # } public partial class CAT { # }", "new CAT()")]
    [InlineData("public partial class Größe名前 { # }", "new Größe名前()")]
    [InlineData("public partial class C<PutMessage, TotalGroup, owner_> { # }", "new C<int, int, int>()")]
    [InlineData("public partial class C { public int __joins, __Joins, __PassGuard; public int Core, Rules, Table; public void Of() { } # }", "new C()")]
    [InlineData("public abstract partial class B { # } public sealed class C : B;", "new C()")]
    [InlineData("public partial class B { # } public class M : B; public sealed partial class C : M { [Join] public partial int Own(); [When(\"Own()\")] int One() => 1; }", "new C()")]
    [InlineData("public interface IPut { void Put(int key, object item); } public partial class C : IPut { # }", "new C()")]
    public Task Declarations(string declaration, string instance) =>
        AssertRuns("ok", declaration.Replace("#", Members, StringComparison.Ordinal), $"{instance}.Use()");

    [Theory]
    [InlineData("int @event, int ünï", "@event, ünï", "int @event, int ünï", "@event + ünï", "1, 2", "3")]
    [InlineData("int arrival, int owner, int Caller, int caller, int __Joins", "arrival, owner, _1, caller, result", "int arrival, int owner, int _1, int caller, int result", "arrival + owner + _1 + caller + result", "1, 2, 3, 4, 5", "15")]
    [InlineData("int? n", "n", "int n", "n", "4", "4")]
    [InlineData("(int X, string Name) p", "(> 0, name) and { X: x }", "int x, string name", "name + x", "(1, \"a\")", "a1")]
    [InlineData("(int X, int Y)? p", "var (x, y)", "int x, long y", "x + y", "(1, 2)", "3")]
    [InlineData("params int[] all", "[first, .. var rest]", "int first, int[] rest", "first + rest.Length", "5, 6, 7", "7")]
    [InlineData("params IReadOnlyList<string> all", "[.., last]", "string last", "last", "\"a\", \"b\"", "b")]
    [InlineData("dynamic d", "d", "dynamic d", "d.Length", "\"abc\"", "3")]
    [InlineData("dynamic d, List<dynamic> e", "int d, { Count: 0 }", "int d", "d", "8, new List<dynamic>()", "8")]
    [InlineData("nint n, nuint u", "> -1 and n, 2", "nint n", "n", "6, 2", "6")]
    [InlineData("in Guid id, byte b", "id, < 0 or 255", "in Guid id", "id == default", "default(Guid), 255", "True")]
    [InlineData("double d = 1.5, decimal m = 2.5m, string s = \"a,b\", DayOfWeek w = DayOfWeek.Friday", "1.5, > 2.25m and < 2.75m, \"a,b\", DayOfWeek.Friday", "", "\"defaults\"", "", "defaults")]
    [InlineData("double d, float f", "double.NaN, > -0.5f and not 1e10f", "", "\"odd\"", "double.NaN, 0", "odd")]
    [InlineData("string s, char c", "\"a & b when { \\\" */ \\n\\u2028\", '&' or '{' or '\"' or ')'", "", "\"text\"", "\"a & b when { \\\" */ \\n\\u2028\", '\"'", "text")]
    [InlineData("object o", "(1, string s)", "string s", "s", "(1, \"tuple\")", "tuple")]
    [InlineData("KeyValuePair<string, int> pair", "(key, 1 + 1)", "string key", "key", "new(\"k\", 2)", "k")]
    [InlineData("Version v", "{ Major: 1, Minor: m } and not null", "int m", "m", "new(1, 7)", "7")]
    [InlineData("Uri u", "{ Host.Length: n }", "int n", "n", "new(\"http://abc\")", "3")]
    [InlineData("object a, object b", "x, x", "int x", "x", "4, 4", "4")]
    public Task Parameters(string channel, string pattern, string rule, string result, string arguments, string expected) => AssertRuns(
        expected,
        $$""""
        public partial class C
        {
            [Join] public partial object Direct({{channel}});
            [Join] public partial void Stored({{channel}});
            [Join] public partial object Get();
            [When("""Direct({{pattern}})"""), When("""Stored({{pattern}}) & Get()""")] private object Rule({{rule}}) => {{result}};
            public string Use() { Stored({{arguments}}); object stored = Get(); return stored.Equals(Direct({{arguments}})) ? $"{stored}" : "differ"; }
        }
        """",
        "new C().Use()");

    [Theory]
    [InlineData("Put(key, item) after 1h when item > 0")]
    [InlineData("Put(key, item) after 1h orderby item")]
    [InlineData("Put(key, _){2,5} after 1h")]
    [InlineData("Put(key, _){2,5} after 1h when key > 0")]
    public Task TimeoutsOfOneAtom(string pattern) => AssertRuns(
        "1",
        $$"""
        public partial class C
        {
            [Join] public partial void Put(int key, int item);
            [When("{{pattern}}")] private void Expire(int key) { }
            public string Use() { Put(1, 2); return $"{Joins.Of(this).Pending().Count}"; }
        }
        """,
        "new C().Use()");

    [Fact]
    public Task TwentyParameters()
    {
        string[] names = [.. Enumerable.Range(1, 20).Select(i => $"p{i}")];
        string declared = string.Join(", ", names.Select(name => $"int {name}")), all = string.Join(", ", names), values = string.Join(", ", Enumerable.Range(1, 20));
        return AssertRuns(
            "210",
            $$"""
            public partial class C
            {
                [Join] public partial void A({{declared}});
                [Join] public partial int B({{declared}});
                [When("A({{all}}) & B({{all}})")] private int Sum({{declared}}) => {{string.Join(" + ", names)}};
                public string Use() { A({{values}}); return $"{B({{values}})}"; }
            }
            """,
            "new C().Use()");
    }

    [Fact]
    public Task TypeParametersInMessages() => AssertRuns(
        "none a 1",
        """
        #nullable enable
        public partial class Box<T, TKey> where TKey : notnull
        {
            [Join] public partial void Put(TKey key, T? item);
            [Join] public partial string Take(TKey key);
            [When("Put(k, null) & Take(k)")] private string None() => "none";
            [When("Put(k, T item) & Take(k)")] private string Some(T item) => $"{item}";
            public string Use(TKey key, T? item) { Put(key, item); return Take(key); }
        }
        """,
        """$"{new Box<string, int>().Use(1, default)} {new Box<string, string>().Use("k", "a")} {new Box<int, Guid>().Use(default, 1)}" """);

    [Fact]
    public Task EachFileKeepsItsOwnUsings() => AssertRuns(
        "text number 3",
        """
        using Thing = string;
        using static System.Math;
        using Geometry;
        public partial class C
        {
            [Join] public partial string F(object value);
            [When("F(Thing s) when Abs(s.Length) > 0")] private string Text() => "text";
            [When("F(Version(_, minor))")] private string Minor(int minor) => $"{minor}";
        }
        namespace Geometry { public static class Parts { public static void Deconstruct(this Version v, out int major, out int minor) => (major, minor) = (v.Major, v.Minor); } }
        """,
        """$"{new C().F("a")} {new C().F(int.MaxValue)} {new C().F(new Version(1, 3))}" """,
        """
        using Thing = int;
        using static System.Int32;
        public partial class C { [When("F(Thing n and MaxValue) when IsPositive(n)")] private string Number() => "number"; }
        """);

    [Fact]
    public Task PatternsOverSeveralLinesAndFromConstants() => AssertRuns(
        "3 4",
        """"
        public partial class C(int least)
        {
            private const string Both = nameof(A) + "(x) & " + nameof(@event) + "()";
            [Join] public partial void A(int x);
            [Join] public partial int @event();
            [Join] public partial int Get();
            [When(Both), When("""
                A(x)       // the value
                  & Get()  /* and its reader */
                when x >> 1 >= this.least &&
                     $"{x}" != @"a
                b"
                """)]
            private int Pass(int x) => x;
            public string Use() { A(3); A(4); return $"{@event()} {Get()}"; }
        }
        """",
        "new C(2).Use()");

    [Fact]
    public Task ObsoleteTypesAndOtherAttributes() => AssertRuns(
        "old",
        """
        #pragma warning disable OLD001, NEW001
        [Obsolete("Old", DiagnosticId = "OLD001")] public class Old { public const int One = 1; public int N => One; }
        [System.Diagnostics.CodeAnalysis.Experimental("NEW001")] public class New;
        public partial class C
        {
            [System.ComponentModel.Description("x"), Join, Obsolete("Old", DiagnosticId = "OLD001")]
            public partial string F([System.Diagnostics.CodeAnalysis.NotNull] Old old, New next, [System.Runtime.CompilerServices.CallerMemberName] string from = "");
            [System.Diagnostics.DebuggerStepThrough][When("F({ N: Old.One } o, _, _) when o.N == Old.One")] private string Rule() => "old";
            public string Use() => F(new(), new());
        }
        """,
        "new C().Use()");

    [Fact]
    public Task ModifiersAndOverloads() => AssertRuns(
        "1 2 long 3",
        """
        public abstract class B { public abstract int F(); }
        public partial class C : B
        {
            [Join] public sealed override partial int F();
            [Join] protected internal virtual partial string F(int a);
            [Join] partial void Quiet(int a);
            [When("F()")] private static int Rule() => 1;
            [When("F(a)")] private string Rule(long a) => $"{a} long";
            [When("Quiet(a)")] private void Rule(int a) { }
            public string Use() { Quiet(0); return $"{F()} {F(2)} {"abc".Size()}"; }
        }
        public static partial class Extensions
        {
            [Join] public static partial int Size(this object value);
            [When("Size(string s)")] private static int OfText(string s) => s.Length;
        }
        """,
        "new C().Use()");

    [Fact]
    public async Task TwoFriendAssemblies()
    {
        string library = $"[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"User\")] internal partial class B {{ {Members} }}";
        byte[] image = new UserProject(UserProject.Compile(library).WithAssemblyName("Library")).Emit();
        CSharpCompilation user = UserProject.Compile("""
            internal partial class D : B { [Join] public partial string Own(); [When("Own()")] private string Mine() => "mine"; }
            public static class Demo { public static string Run() { var d = new D(); return $"{d.Use()} {d.Own()} {string.Join(",", Joins.Of(d).Rules)}"; } }
            """);

        Assert.Equal("ok mine Mine,Pass", await new UserProject(user.AddReferences(MetadataReference.CreateFromImage(image))).RunAsync(image));
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public async Task SavedWithAByteOrderMark(string encodingName, string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);
        string source = $"public partial class Ü {{\n{Members}\n}} public static class Demo {{ public static string Run() => new Ü().Use(); }}".ReplaceLineEndings(lineEnd);
        SourceText text = SourceText.From(new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(source)]));
        CSharpCompilation compilation = UserProject.Compile().AddSyntaxTrees(CSharpSyntaxTree.ParseText(text, UserProject.ParseOptions, "a \"quoted\" name.cs"));

        Assert.Equal("ok", await new UserProject(compilation).RunAsync());
    }

    [Fact]
    public async Task NoPrefixOfAFileMakesAnythingThrow()
    {
        const string Source = """
            namespace N;
            public partial class C<T>(int size, JoinOptions options)
            {
                [Join(State = true)] public partial void S(int n);
                [Join(Limit = 3)] public partial ValueTask<T> A((int X, string Y) p, CancellationToken t = default);
                [When("S(n) & A((n, ['a', ..])) -> r when n > size", Priority = 1)] private void R(int n, Reply<T> r) { S(n); r.Return(default!); }
            }
            """;
        const string Pattern = """?S(> 1 and n) & A({ X: n, Y: "a" or null }){1,this.size} after 2.5s -> r & !A(var (_, y)) when n is 1""";
        IEnumerable<string> inString = Enumerable.Range(0, Pattern.Length).Select(length => $"[When(\"\"\" {Pattern[..length]} \"\"\")] private void R{length}(int n, IReadOnlyList<Reply<T>> r) {{ }}");

        foreach (string source in Enumerable.Range(0, Source.Length).Select(length => Source[..length]).Append(Source[..^1] + string.Concat(inString) + "}"))
        {
            Assert.DoesNotContain(await new UserProject(source).AnalyzeAsync(), diagnostic => diagnostic.Id == "AD0001");
        }
    }

    private static async Task AssertRuns(string expected, string source, string use, string otherFile = "")
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        CSharpCompilation compilation = UserProject.Compile(source, otherFile, $"public static class Demo {{ public static string Run() => {use}; }}");
        var project = new UserProject(compilation);
        var oblivious = new UserProject(compilation.WithOptions(compilation.Options.WithNullableContextOptions(NullableContextOptions.Disable)));

        Assert.DoesNotContain(await project.AnalyzeAsync(), diagnostic => !diagnostic.Id.StartsWith("JG2", StringComparison.Ordinal));
        Assert.Equal(expected, await project.RunAsync());
        Assert.Equal(expected, await oblivious.RunAsync());
    }
}
