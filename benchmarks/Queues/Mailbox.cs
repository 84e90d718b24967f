namespace JoinGen.Benchmarks;

internal sealed partial class Mailbox
{
    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take();

    [When("Put(item) & Take()")] private static int Pass(int item) => item;
}
