using JoinGen;

namespace Classics;

/// <summary>A philosopher who knows two forks, and nothing of the table or the neighbours. Attach one to seat it.</summary>
public sealed partial class Philosopher(JoinChannel left, JoinChannel right)
{
    [Join] public partial Task DineAsync(Func<Task> eat);

    [When("DineAsync(eat) & left() & right()")]
    private async Task Eat(Func<Task> eat)
    {
        try
        {
            await eat();
        }
        finally
        {
            left.Send();
            right.Send();
        }
    }
}
