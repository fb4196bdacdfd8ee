fn main() {
    caesar::main()
}
