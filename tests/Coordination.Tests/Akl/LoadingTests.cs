using JoinGen.Coordination.Akl;

namespace JoinGen.Coordination.Tests;

public sealed class LoadingTests : IDisposable
{
    private readonly Folder folder = new();

    public LoadingTests()
    {
        folder.Write("first.akl", "name(N) :- own(N). own(first). back(N) :- home(N).");
        folder.Write("second.akl", "name(N) :- own(N). own(second). again :- load(second).");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("load(first) & name(N)", "first")]
    [InlineData("load([first, 'second.akl']) & again & name(N)", "second")]
    [InlineData("load([first, second]) & load_quietly(first) & name(N)", "first")]
    [InlineData("load(first) & own(N)", "first")]
    [InlineData("with(second, name, N)", "second")]
    [InlineData("load(first) & back(N)", "main")]
    public void A_call_goes_to_its_own_file_or_else_to_the_latest_that_defines_it(string query, string name) => Assert.Equal(
        name,
        Main("with(File, Goal, N) :- load(File) & Goal(N). home(main).").Solve(query).Single().Values["N"].Name);

    [Fact]
    public void What_a_named_file_defines_gets_no_warning_and_is_not_there_before_it_is_loaded()
    {
        AklProgram program = Main("start :- load(first). early(N) :- name(N). other :- missing.");

        Assert.Contains("missing/0", Assert.Single(program.Warnings));
        Assert.Single(program.Solve("start & early(_)"));
        Assert.Contains("no procedure name/1", Assert.Throws<AklException>(() => program.Solve("early(_)").ToList()).Message);
    }

    [Theory]
    [InlineData("p(X) :- X in 1..9.", "JG3004", "finite domains")]
    [InlineData("p :- load(absent).", "JG3003", "There is no file")]
    [InlineData("p :- (.", "JG3001", "Expected a term")]
    public void A_mistake_in_a_named_file_is_found_before_the_run(string text, string id, string reason)
    {
        string path = folder.Write("part.akl", text);
        ScriptException error = Assert.Throws<ScriptException>(() => Main("start :- load(part)."));

        Assert.Equal((path, id), (error.Path, error.Id));
        Assert.Contains(reason, error.Reason);
    }

    [Theory]
    [InlineData("absent", "There is no file")]
    [InlineData("f(x)", "needs the name of a file")]
    [InlineData("''", "needs the name of a file")]
    public void A_file_that_only_the_run_names_is_an_error_there(string name, string reason) => Assert.Contains(
        reason,
        Assert.Throws<AklException>(() => Main("open(File) :- load(File).").Solve($"open({name})").ToList()).Message);

    [Fact]
    public void A_program_may_have_a_load_of_its_own() => Assert.Single(Main("load(heavy). start :- load(heavy).").Solve("start"));

    private AklProgram Main(string text) => AklProgram.Load(folder.Write("main.akl", text));
}
