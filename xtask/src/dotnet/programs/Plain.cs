// An entry point so short that it has the tiny header, which the prologue outgrows.
static class Plain
{
    static void Main()
    {
        System.Console.WriteLine("game");
    }
}
