using System.Text;
using JoinGen.Coordination.Bach;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect;

namespace JoinGen.Coordination.Tests;

public sealed class MistakeTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "JG3001", 1, 1)]
    [InlineData("tell(a) ;\n  tel(b)", "JG3001", 2, 3)]
    [InlineData("tell(a) ||", "JG3001", 1, 11)]
    [InlineData("tell(a) tell(b)", "JG3001", 1, 9)]
    [InlineData("tell(f(X))", "JG3004", 1, 8)]
    public void A_mistake_in_an_agent_has_its_place(string text, string id, int line, int column) => AssertAt(() => BachAgent.Parse(text), id, line, column);

    [Theory]
    [InlineData(":- tuple(a)", "JG3001", 1, 12)]
    [InlineData(":- tuple('a).", "JG3001", 1, 10)]
    [InlineData("reaction(out(a), sometimes, true).", "JG3004", 1, 18)]
    [InlineData("reaction(put(a), true, true).", "JG3004", 1, 10)]
    [InlineData("\r\nreaction(out(a), true, missing(1)).", "JG3004", 2, 24)]
    [InlineData(":- include('no such file.rsp').", "JG3003", 1, 12)]
    public void A_mistake_in_a_scene_has_its_place(string text, string id, int line, int column) => AssertAt(() => RespectScene.Parse(text), id, line, column);

    [Fact]
    public void An_error_shows_the_line_and_a_caret() => Assert.Equal(
        "agent(1,11): error JG3001: Expected tell, ask, get or nask with one token, not take(b)\n  tell(a) ; take(b)\n            ^",
        Assert.Throws<ScriptException>(() => BachAgent.Parse("tell(a) ; take(b)")).Message);

    [Theory]
    [InlineData("(")]
    [InlineData("f(")]
    [InlineData("[")]
    public void Deep_nesting_is_refused(string opening) =>
        Assert.Equal("JG3002", Assert.Throws<ScriptException>(() => RespectScene.Parse(string.Concat(Enumerable.Repeat(opening, 100_000)))).Id);

    [Fact]
    public void A_huge_script_is_refused() => Assert.Equal("JG3002", Assert.Throws<ScriptException>(() => BachAgent.Parse(new string(' ', Script.MaxLength + 1))).Id);

    [Fact]
    public void An_include_cycle_is_reported_where_it_closes()
    {
        string first = folder.Write("first.rsp", ":- include('parts/second.rsp').");
        folder.Write("parts/second.rsp", "\n:- include('../first.rsp').");
        ScriptException error = Assert.Throws<ScriptException>(() => RespectScene.Load(first));
        Assert.Equal(("JG3003", "second.rsp", 2), (error.Id, Path.GetFileName(error.Path), error.Line));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void A_file_reads_the_same_however_it_was_saved(string encodingName, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(folder["saved.bacht"], [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes("% ☕ 'x\r\ntell(café)\u00a0;\r\n\tget(café)\r\n")]);
        Assert.Equal("tell(café);get(café)", BachAgent.Load(folder["saved.bacht"]).ToString());
    }

    [Theory]
    [InlineData("transfer.bacht", "bacht")]
    [InlineData("tickets.rsp", "respect")]
    [InlineData("techniques.akl", "akl")]
    [InlineData("greenhouse.tb", "toolbus")]
    public void A_damaged_script_runs_or_gets_an_error_with_a_place(string sample, string language)
    {
        const string Debris = "()[]|,.;:'\"\\%?-+_Xa19 \n\0\ud800/*";
        string original = File.ReadAllText(Invocation.Sample(sample));
        var random = new Random(1);
        for (int i = 0; i < 1500; i++)
        {
            var text = new StringBuilder(original);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                text.Remove(random.Next(text.Length - 3), random.Next(3)).Insert(random.Next(text.Length), Debris[random.Next(Debris.Length)]);
            }

            var result = Invocation.WithInput(text.ToString(), [.. language == "akl" ? (string[])["check"] : ["explore", "--max-states", "20"], "-", "--lang", language]);
            Assert.Matches(result.Status == 2 ? @"^input\(\d+,\d+\): error JG300\d: " : @"^(warning: |input\(\d+,\d+\): warning JG3008: |$)", result.Error);
        }
    }

    private static void AssertAt(Action read, string id, int line, int column)
    {
        ScriptException error = Assert.Throws<ScriptException>(read);
        Assert.Equal((id, line, column), (error.Id, error.Line, error.Column));
    }
}
